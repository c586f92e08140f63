using System.Globalization;
using Npgsql;

namespace CraneMonitor.Testing;

/// <summary>Debian's PostgreSQL, with a password. Tests that share one keep apart by <see cref="NewDatabase"/>.</summary>
public sealed class PostgresServer : ServerProcess
{
    public const string User = "cranemonitor";
    public const string Password = "test-Secret-7";

    // PostgreSQL will not run as root.
    private const string Launch = """
        cd "$1" && bin=$2 && shift 2 || exit
        as=
        if [ "$(id -u)" = 0 ]; then
            chown -R nobody .
            as="setpriv --reuid=nobody --regid=$(id -g nobody) --clear-groups"
        fi
        [ -d data ] || $as "$bin/initdb" -D data --username=cranemonitor --pwfile=password --auth=scram-sha-256 --encoding=UTF8 --no-locale --no-sync || exit
        exec $as "$bin/postgres" -D data "$@"
        """;

    /// <summary>Such as <c>fsync=off</c>, from the next start.</summary>
    public List<string> Settings { get; } = [];

    protected override string ReadyText => "database system is ready to accept connections";

    // On TERM it would wait for its clients to leave.
    protected override string StopSignal => "INT";

    // Ends all its processes at once with no checkpoint, so the next start recovers as from a crash. KILL would reach only the first of them.
    protected override string KillSignal => "QUIT";

    /// <summary>A connection string for a database that does not exist yet. The product creates it.</summary>
    public string NewDatabase() => ConnectionString($"test_{Guid.NewGuid():N}");

    public string ConnectionString(string database) =>
        $"Host=127.0.0.1;Port={Port};Username={User};Password={Password};Database={database}";

    /// <summary>Runs SQL without the product's code, and gives its first value.</summary>
    public static async Task<object?> QueryAsync(string connectionString, string sql)
    {
        await using var connection = new NpgsqlConnection(
            connectionString + ";Pooling=false;GSS Encryption Mode=Disable"
        );
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        return await command.ExecuteScalarAsync();
    }

    protected override string[] Prepare()
    {
        const string Versions = "/usr/lib/postgresql";
        var newest = (Directory.Exists(Versions) ? Directory.GetDirectories(Versions) : [])
            .Where(version => File.Exists($"{version}/bin/postgres"))
            .MaxBy(version => double.Parse(Path.GetFileName(version), CultureInfo.InvariantCulture));
        Folder.Write("password", Password);
        string[] settings =
        [
            $"port={Port}",
            "listen_addresses=127.0.0.1",
            $"unix_socket_directories={Folder.Path}",
            "max_connections=300",
            "dynamic_shared_memory_type=mmap",
            "lc_messages=C",
            .. Settings,
        ];
        return
        [
            "/bin/sh",
            "-c",
            Launch,
            "sh",
            Folder.Path,
            $"{newest ?? throw new InvalidOperationException("postgresql is not installed. tests/run installs it.")}/bin",
            .. settings.SelectMany(setting => new[] { "-c", setting }),
        ];
    }
}
