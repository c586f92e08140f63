using System.Net.Sockets;
using CraneMonitor.Life;
using Npgsql;

namespace CraneMonitor.Storage.Database;

/// <summary>The PostgreSQL database that the settings name. It is a service only where they name one.</summary>
public sealed class PostgresDatabase : IDisposable
{
    // The inbox and the ledger write large values all the time, and the default compression is several times slower. Not every build has this one.
    private const string PreferLz4 =
        "SELECT set_config(name, 'lz4', false) FROM pg_settings WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)";

    private readonly NpgsqlConnectionStringBuilder _settings;

    internal PostgresDatabase(NpgsqlConnectionStringBuilder settings)
    {
        _settings = settings;
        ConnectionString = settings.ConnectionString;
        try
        {
            Source = new NpgsqlDataSourceBuilder(ConnectionString)
                .UsePhysicalConnectionInitializer(
                    connection => new NpgsqlCommand(PreferLz4, connection).ExecuteNonQuery(),
                    connection => new NpgsqlCommand(PreferLz4, connection).ExecuteNonQueryAsync()
                )
                .Build();
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException($"The setting {PostgresSetting.Name} is wrong. {error.Message}", error);
        }
    }

    /// <summary>With the password, so never show it.</summary>
    public string ConnectionString { get; }

    /// <summary>The pool that <see cref="MonitorDb"/> uses too.</summary>
    public NpgsqlDataSource Source { get; }

    /// <summary>How long a server that refuses connections is taken to be starting.</summary>
    internal TimeSpan StartWait { get; set; } = TimeSpan.FromSeconds(10);

    /// <summary>Safe to show.</summary>
    public override string ToString() =>
        FormattableString.Invariant(
            $"the PostgreSQL database '{_settings.Database}' at {_settings.Host}:{_settings.Port}"
        );

    public void Dispose() => Source.Dispose();

    /// <summary>False if the server answers and has no such database.</summary>
    /// <exception cref="InputException">It cannot be reached, or refuses the login.</exception>
    internal async Task<bool> ExistsAsync(CancellationToken cancel)
    {
        var started = TimeProvider.System.GetTimestamp();
        while (true)
        {
            try
            {
                await using var connection = await Source.OpenConnectionAsync(cancel);
                return connection.PostgresParameters["server_encoding"] is var encoding && encoding == "UTF8"
                    ? true
                    : throw new InputException(
                        $"The encoding of {this} is {encoding}, which cannot hold every name. Create it with ENCODING 'UTF8'."
                    );
            }
            catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.InvalidCatalogName)
            {
                return false;
            }
            catch (NpgsqlException error)
                when (error.IsTransient && TimeProvider.System.GetElapsedTime(started) < StartWait)
            {
                await Task.Delay(200, cancel);
            }
            catch (Exception error)
                when (error
                        is NpgsqlException
                            or SocketException
                            or TimeoutException
                            or IOException
                            or System.Security.Cryptography.CryptographicException
                )
            {
                throw Unusable(error);
            }
        }
    }

    internal async Task CreateAsync(CancellationToken cancel)
    {
        try
        {
            await using var server = new NpgsqlConnection(
                new NpgsqlConnectionStringBuilder(ConnectionString)
                {
                    Database = "postgres",
                    Pooling = false,
                }.ConnectionString
            );
            await server.OpenAsync(cancel);
            var name = _settings.Database!.Replace("\"", "\"\"", StringComparison.Ordinal);
            await using var create = new NpgsqlCommand(
                $"CREATE DATABASE \"{name}\" TEMPLATE template0 ENCODING 'UTF8' LC_COLLATE 'C' LC_CTYPE 'C'",
                server
            );
            await create.ExecuteNonQueryAsync(cancel);
        }
        catch (NpgsqlException error)
        {
            // Another process may have been first.
            if (!await ExistsAsync(cancel))
            {
                throw new InputException(
                    $"CraneMonitor cannot find or create {this}: {Cause(error)}. Check its name, or have it created: createdb --owner {_settings.Username} --encoding UTF8 {_settings.Database}",
                    error
                );
            }
        }
    }

    internal InputException Unusable(Exception error) =>
        new(
            error switch
            {
                PostgresException { SqlState: ['2', '8', ..] } =>
                    $"The login to {this} was refused: {Cause(error)}. Check the user and the password in the setting {PostgresSetting.Name}.",
                PostgresException { SqlState: PostgresErrorCodes.InsufficientPrivilege } =>
                    $"The user lacks a right in {this}: {Cause(error)}. Make that user the database's owner.",
                PostgresException { IsTransient: false } => $"CraneMonitor cannot use {this}: {Cause(error)}.",
                _ =>
                    $"CraneMonitor cannot reach {this}: {Cause(error)}. Check that the server runs, and the setting {PostgresSetting.Name}.",
            },
            error
        );

    private static string Cause(Exception error) =>
        (error is PostgresException refusal ? refusal.MessageText : error.GetBaseException().Message).TrimEnd('.');
}
