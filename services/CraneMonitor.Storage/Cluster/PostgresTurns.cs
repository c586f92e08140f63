using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Storage.Database;
using Npgsql;

namespace CraneMonitor.Storage.Cluster;

/// <summary>
/// Turns as PostgreSQL's advisory locks, all on one connection. They go at once when the process dies. If it hangs or is cut off,
/// the server ends the silent connection after <see cref="SilenceSeconds"/>, by which time a process that can still act has let go.
/// </summary>
public sealed class PostgresTurns(PostgresDatabase database) : Turns, IDisposable
{
    private const int SilenceSeconds = 15;
    private const int AnswerSeconds = 8;
    private const int Namespace = 0x4372_616E;
    private static readonly TimeSpan PingEvery = TimeSpan.FromSeconds(2);

    private readonly SemaphoreSlim _one = new(1);
    private volatile Session? _session;

    public override Task<Turn?> TryTakeAsync(string name, CancellationToken cancel) =>
        UseAsync(
            async session =>
            {
                // PostgreSQL would grant a lock again to the connection that has it.
                if (
                    session.Held.Contains(name)
                    || await session.AskAsync($"SELECT pg_try_advisory_lock({Namespace}, {KeyOf(name)})") is not true
                )
                {
                    return null;
                }

                session.Held.Add(name);
                return new Turn(() => ReleaseAsync(session, name), session.Lost);
            },
            cancel
        );

    /// <summary>Makes this process a member of the group, until it ends or loses its turns.</summary>
    public Task JoinAsync(string group, CancellationToken cancel) =>
        UseAsync(
            async session =>
                session.Held.Add(group)
                    ? await session.AskAsync($"SELECT pg_advisory_lock_shared({Namespace}, {KeyOf(group)})::text")
                    : null,
            cancel
        );

    public Task<int> CountAsync(string group, CancellationToken cancel) =>
        UseAsync(
            async session =>
                (int)
                    (
                        await session.AskAsync(
                            $"""
                            SELECT count(*)::int FROM pg_locks WHERE locktype = 'advisory' AND classid = {Namespace} AND objid = {KeyOf(
                                group
                            )} AND objsubid = 2
                                AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
                            """
                        )
                    )!,
            cancel
        );

    public void Dispose() => _session?.Dispose();

    private static int KeyOf(string name) =>
        System.Buffers.Binary.BinaryPrimitives.ReadInt32LittleEndian(SHA256.HashData(Encoding.UTF8.GetBytes(name)))
        & int.MaxValue;

    private async Task<T> UseAsync<T>(Func<Session, Task<T>> use, CancellationToken cancel)
    {
        await _one.WaitAsync(cancel);
        try
        {
            if (_session is not { Lost.IsCancellationRequested: false } session)
            {
                session = _session = new Session(database);
                await session.OpenAsync(cancel);
                _ = KeepAliveAsync(session);
            }

            return await use(session);
        }
        catch
        {
            // Nobody knows which locks it holds now, so it must hold none.
            _session?.Dispose();
            throw;
        }
        finally
        {
            _one.Release();
        }
    }

    private async ValueTask ReleaseAsync(Session session, string name) =>
        await UnlessLostAsync(session, () =>
            session.Held.Remove(name)
                ? session.AskAsync($"SELECT pg_advisory_unlock({Namespace}, {KeyOf(name)})")
                : Task.CompletedTask
        );

    private async Task KeepAliveAsync(Session session)
    {
        while (!session.Lost.IsCancellationRequested)
        {
            await Task.Delay(PingEvery, session.Lost).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await UnlessLostAsync(session, () => session.AskAsync($"SELECT 1"));
        }
    }

    private async Task UnlessLostAsync(Session session, Func<Task> step)
    {
        await _one.WaitAsync();
        try
        {
            await (session.Lost.IsCancellationRequested ? Task.CompletedTask : step());
        }
        catch (Exception)
        {
            session.Dispose();
        }
        finally
        {
            _one.Release();
        }
    }

    private sealed class Session(PostgresDatabase database) : IDisposable
    {
        private readonly CancellationTokenSource _lost = new();
        private readonly NpgsqlConnection _connection = new(
            new NpgsqlConnectionStringBuilder(database.ConnectionString)
            {
                Pooling = false,
                CommandTimeout = AnswerSeconds,
                CancellationTimeout = -1,
            }.ConnectionString
        );

        public HashSet<string> Held { get; } = [];

        public CancellationToken Lost => _lost.Token;

        public async Task OpenAsync(CancellationToken cancel)
        {
            await _connection.OpenAsync(cancel);
            await AskAsync($"SET idle_session_timeout = '{SilenceSeconds}s'");
        }

        public async Task<object?> AskAsync(FormattableString sql)
        {
            await using var command = new NpgsqlCommand(FormattableString.Invariant(sql), _connection);
            return await command.ExecuteScalarAsync();
        }

        public void Dispose()
        {
            _ = _lost.CancelAsync();
            _connection.Dispose();
        }
    }
}
