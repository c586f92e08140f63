using System.Data.Common;
using System.Text;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace CraneMonitor.Storage.Database;

/// <summary>
/// PostgreSQL refuses a NUL and half a surrogate pair. In every parameter, for either database, they become U+FFFD,
/// so that no text can stop a write, and a look-up finds what was stored.
/// </summary>
public sealed class StorableText : DbCommandInterceptor
{
    /// <summary>For text that goes to the database past EF Core.</summary>
    public static string Of(string text) => IsSuspect(text) ? Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Replace('\0', '\uFFFD') : text;

    public override InterceptionResult<DbDataReader> ReaderExecuting(DbCommand command, CommandEventData eventData, InterceptionResult<DbDataReader> result) => Mend(command, result);

    public override InterceptionResult<int> NonQueryExecuting(DbCommand command, CommandEventData eventData, InterceptionResult<int> result) => Mend(command, result);

    public override ValueTask<InterceptionResult<DbDataReader>> ReaderExecutingAsync(
        DbCommand command, CommandEventData eventData, InterceptionResult<DbDataReader> result, CancellationToken cancellationToken = default) => new(Mend(command, result));

    public override ValueTask<InterceptionResult<int>> NonQueryExecutingAsync(
        DbCommand command, CommandEventData eventData, InterceptionResult<int> result, CancellationToken cancellationToken = default) => new(Mend(command, result));

    private static bool IsSuspect(string? text) => text.AsSpan().Contains('\0') || text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF');

    private static T Mend<T>(DbCommand command, T result)
    {
        foreach (DbParameter parameter in command.Parameters)
        {
            if (parameter.Value is string text && IsSuspect(text))
            {
                parameter.Value = Of(text);
            }
            else if (parameter.Value is IEnumerable<string?> texts && texts.Any(IsSuspect))
            {
                parameter.Value = texts.Select(each => each is null ? null : Of(each)).ToArray();
            }
        }

        return result;
    }
}
