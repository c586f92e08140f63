using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace CraneMonitor.Storage.Database;

/// <summary>
/// Makes both databases take the same values. Every text becomes <see cref="StorableText"/>, so that none can stop a write and a look-up finds
/// what was stored. NaN, which SQLite refuses and which no threshold would ever catch, is refused for PostgreSQL too.
/// </summary>
internal sealed class AlikeParameters : DbCommandInterceptor
{
    public override InterceptionResult<DbDataReader> ReaderExecuting(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<DbDataReader> result
    ) => Mend(command, result);

    public override InterceptionResult<int> NonQueryExecuting(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<int> result
    ) => Mend(command, result);

    public override ValueTask<InterceptionResult<DbDataReader>> ReaderExecutingAsync(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<DbDataReader> result,
        CancellationToken cancellationToken = default
    ) => new(Mend(command, result));

    public override ValueTask<InterceptionResult<int>> NonQueryExecutingAsync(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<int> result,
        CancellationToken cancellationToken = default
    ) => new(Mend(command, result));

    private static T Mend<T>(DbCommand command, T result)
    {
        foreach (DbParameter parameter in command.Parameters)
        {
            switch (parameter.Value)
            {
                case string text when StorableText.IsSuspect(text):
                    parameter.Value = StorableText.Of(text);
                    break;
                case IEnumerable<string?> texts when texts.Any(StorableText.IsSuspect):
                    parameter.Value = texts.Select(each => each is null ? null : StorableText.Of(each)).ToArray();
                    break;
                case double.NaN:
                case double[] numbers when !Array.TrueForAll(numbers, double.IsFinite):
                    throw new InvalidOperationException("A figure is not a number, and cannot be stored.");
                case DateTimeOffset time when time.Offset != TimeSpan.Zero:
                    parameter.Value = time.ToUniversalTime();
                    break;
            }
        }

        return result;
    }
}
