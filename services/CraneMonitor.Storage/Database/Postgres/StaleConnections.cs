using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Npgsql;

namespace CraneMonitor.Storage.Database;

/// <summary>
/// The pool hands out connections that died with a restart of the server, and empties itself when one of them fails. So now and then a
/// connection is tried before it is used. Running a failed statement again would not do, since it may have been committed.
/// </summary>
internal sealed class StaleConnections : DbConnectionInterceptor
{
    private static readonly TimeSpan Trust = TimeSpan.FromMilliseconds(100);

    private long _answeredAt;

    public override async Task ConnectionOpenedAsync(
        DbConnection connection,
        ConnectionEndEventData eventData,
        CancellationToken cancellationToken = default
    )
    {
        if (TimeProvider.System.GetElapsedTime(Volatile.Read(ref _answeredAt)) < Trust)
        {
            return;
        }

        try
        {
            await using var probe = connection.CreateCommand();
            probe.CommandText = "SELECT 1";
            await probe.ExecuteNonQueryAsync(cancellationToken);
            Volatile.Write(ref _answeredAt, TimeProvider.System.GetTimestamp());
        }
        catch (NpgsqlException)
        {
            await connection.CloseAsync();
            await connection.OpenAsync(cancellationToken);
        }
    }
}
