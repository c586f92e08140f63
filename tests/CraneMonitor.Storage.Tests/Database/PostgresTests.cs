using CraneMonitor.Life;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Moving;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using static CraneMonitor.Storage.Tests.TestStorage;

namespace CraneMonitor.Storage.Tests.Database;

[NeedsServer]
public sealed class PostgresTests(PostgresServer server) : IClassFixture<PostgresServer>, IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly string _database = server.NewDatabase();

    [Fact]
    public async Task Processes_that_start_at_once_make_one_database_that_matches_the_model()
    {
        var opened = await Task.WhenAll(
            Enumerable.Range(0, 4).Select(_ => Task.Run(() => OpenAsync(_folder.Path, ("Postgres", _database))))
        );

        await using (var db = opened[0].Database())
        {
            Assert.False(db.Database.HasPendingModelChanges(), "Add a migration with dotnet ef.");
            Assert.Equal(db.Database.GetMigrations(), await db.Database.GetAppliedMigrationsAsync(Cancel));
        }

        Assert.False(File.Exists(_folder["monitor.db"]));
        Array.ForEach(opened, services => services.Dispose());
    }

    [Fact]
    public async Task A_snapshot_beside_a_writer_has_whole_transactions_only()
    {
        await using var services = await OpenAsync(_folder.Path, ("Postgres", _database));
        var (written, isDone) = (0, false);
        var writing = Task.Run(
            async () =>
            {
                for (; !Volatile.Read(ref isDone); Interlocked.Increment(ref written))
                {
                    await using var db = services.Database();
                    db.Audit(TimeProvider.System, "eva", "test", "crane");
                    db.Add(
                        new TelemetryMark
                        {
                            Machine = "crane",
                            Motion = "hoist",
                            From = 0,
                            To = 0,
                            At = 0,
                        }
                    );
                    await db.SaveChangesAsync(Cancel);
                }
            },
            Cancel
        );
        await Eventually.True(() => written >= 10);

        await PostgresTransfer.SnapshotAsync(
            services.GetRequiredService<PostgresDatabase>(),
            _folder["copy.db"],
            Cancel
        );
        Volatile.Write(ref isDone, true);
        await writing;

        await using var copy = SqliteDb.At(_folder["copy.db"]);
        Assert.InRange(copy.Set<AuditEntry>().Count(), 10, written);
        Assert.Equal(copy.Set<AuditEntry>().Count(), copy.Set<TelemetryMark>().Count());
    }

    [Fact]
    public async Task A_newer_schema_is_refused()
    {
        await (await OpenAsync(_folder.Path, ("Postgres", _database))).DisposeAsync();
        await PostgresServer.QueryAsync(
            _database,
            """INSERT INTO "__EFMigrationsHistory" VALUES ('29990101000000_Later', '99')"""
        );

        Assert.Contains("newer version", await RefusalAsync(_database));
    }

    [Fact]
    public async Task A_wrong_login_a_missing_right_and_a_wrong_encoding_are_named()
    {
        var admin = server.ConnectionString("postgres");
        await PostgresServer.QueryAsync(admin, $"CREATE USER guest PASSWORD '{PostgresServer.Password}'");
        await PostgresServer.QueryAsync(admin, "CREATE DATABASE latin TEMPLATE template0 ENCODING 'LATIN1'");
        await PostgresServer.QueryAsync(admin, "CREATE DATABASE others");

        Assert.Contains(
            "password authentication failed",
            await RefusalAsync(_database + $";Password={PostgresServer.Password}x")
        );
        Assert.Contains("createdb --owner guest", await RefusalAsync(_database + ";Username=guest"));
        Assert.Contains("database's owner", await RefusalAsync(server.ConnectionString("others") + ";Username=guest"));
        Assert.Contains("is LATIN1", await RefusalAsync(server.ConnectionString("latin")));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_server_that_is_down_is_named_one_that_starts_is_waited_for_and_old_connections_are_replaced(
        bool crashes
    )
    {
        await using var running = await OpenAsync(_folder.Path, ("Postgres", _database));
        await using var db = running.Database();
        db.Audit(TimeProvider.System, "eva", "test", "before");
        await db.SaveChangesAsync(Cancel);
        await using var other = await OpenAsync(_folder.Path, ("Postgres", _database));
        await (crashes ? server.KillAsync() : server.StopAsync());

        var outage = await Record.ExceptionAsync(() => other.GetRequiredService<MachineCatalog>().RefreshAsync(Cancel));
        using var impatient = new PostgresDatabase(new(_database)) { StartWait = TimeSpan.Zero };
        var refusal = await Record.ExceptionAsync(() => impatient.ExistsAsync(Cancel));
        var starting = OpenAsync(_folder.Path, ("Postgres", _database));
        await server.StartAsync();
        await using var started = await starting;

        Assert.Contains(
            $"at 127.0.0.1:{server.Port}: Connection refused",
            Assert.IsType<InputException>(refusal).Message
        );
        Assert.IsAssignableFrom<System.Data.Common.DbException>(outage);
        Assert.Equal("before", (await db.Set<AuditEntry>().SingleAsync(Cancel)).Subject);
    }

    [Theory]
    [InlineData(
        "postgres://eva:p%40ss%2F:w+rd@db.example:6543/pl%C3%A1n?sslmode=verify-full",
        "db.example",
        6543,
        "plán",
        "p@ss/:w+rd",
        SslMode.VerifyFull
    )]
    [InlineData(" postgresql://eva@[::1] ", "::1", 5432, "cranemonitor", null, SslMode.Prefer)]
    [InlineData(
        "postgresql:///cranes?host=/run/postgresql&user=eva",
        "/run/postgresql",
        5432,
        "cranes",
        null,
        SslMode.Prefer
    )]
    [InlineData(
        "Server=db.example;User Id=eva;Password='a;b';sslmode=require",
        "db.example",
        5432,
        "cranemonitor",
        "a;b",
        SslMode.Require
    )]
    public void The_setting_is_a_url_or_a_connection_string(
        string text,
        string host,
        int port,
        string database,
        string? password,
        SslMode mode
    )
    {
        var read = Read("Postgres", text);

        Assert.Equal(
            (host, port, database, "eva", password, mode),
            (read.Host, read.Port, read.Database, read.Username, read.Password, read.SslMode)
        );
    }

    [Theory]
    [InlineData("Postgres", "postgres://eva:se/cret@db.example/x", "%2F")]
    [InlineData("Postgres", "postgres://eva:12/cret@db.example/x", "%2F")]
    [InlineData("Postgres", "postgres://eva:secret@db.example/x?cret=1", "sslmode")]
    [InlineData("Postgres", "Host=db.example;Password=se;cret=1", "needs quotes")]
    [InlineData("Postgres", "Host=db.example;Port=secret", "'port'")]
    [InlineData("Postgres", "Password=secret", "no host")]
    [InlineData("Postgres", "mysql://eva:secret@db.example", "neither")]
    [InlineData("Postgres:Url", "postgres://eva:secret@db.example", "has no keys")]
    public void A_wrong_setting_is_explained_and_never_quoted(string key, string text, string remedy)
    {
        var refusal = Assert.Throws<InputException>(() => Read(key, text));

        Assert.Contains(remedy, refusal.Message);
        Assert.DoesNotContain("cret", refusal.Message + refusal.InnerException);
    }

    public void Dispose() => _folder.Dispose();

    private static NpgsqlConnectionStringBuilder Read(string key, string text) =>
        PostgresSetting.Read(new ConfigurationBuilder().AddInMemoryCollection([new(key, text)]).Build())!;

    private async Task<string> RefusalAsync(string setting)
    {
        var refusal = await Assert.ThrowsAsync<InputException>(() => OpenAsync(_folder.Path, ("Postgres", setting)));
        Assert.DoesNotContain(PostgresServer.Password, refusal.ToString());
        return refusal.Message;
    }
}
