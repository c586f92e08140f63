using CraneMonitor.Storage.Cluster;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Storage.Tests.Cluster;

public class TurnTests(OnDemand<PostgresServer> postgres) : IClassFixture<OnDemand<PostgresServer>>
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(false)]
    public async Task A_turn_has_one_holder_also_within_a_process(bool onPostgres)
    {
        using var folder = new TempFolder();
        var database = onPostgres ? postgres.Server.NewDatabase() : null;
        await using var first = await OpenAsync(folder, database);
        await using var second = await OpenAsync(folder, database);
        var (one, other) = (first.GetRequiredService<Turns>(), second.GetRequiredService<Turns>());

        await using (var turn = await one.TryTakeAsync("a", Cancel))
        {
            await using var unrelated = await other.TryTakeAsync("b", Cancel);
            Assert.Equal((true, true), (turn is not null, unrelated is not null));
            Assert.Null(await one.TryTakeAsync("a", Cancel));
            Assert.Null(await other.TryTakeAsync("a", Cancel));
        }

        await using var next = await other.TryTakeAsync("a", Cancel);
        Assert.NotNull(next);
    }

    [Theory]
    [InlineData(true)]
    [NeedsServer]
    public async Task On_PostgreSQL_too_a_turn_has_one_holder(bool onPostgres)
    {
        await postgres.StartAsync();
        await A_turn_has_one_holder_also_within_a_process(onPostgres);
    }

    [Fact]
    [NeedsServer]
    public async Task A_leader_whose_connection_ends_stops_its_work_and_leads_again()
    {
        await postgres.StartAsync();
        using var folder = new TempFolder();
        var database = postgres.Server.NewDatabase();
        await using var services = await OpenAsync(folder, database);
        using var stop = new CancellationTokenSource();
        var terms = new System.Collections.Concurrent.ConcurrentQueue<CancellationToken>();
        var leading = services
            .GetRequiredService<Turns>()
            .LeadAsync(
                "a",
                token =>
                {
                    terms.Enqueue(token);
                    return Task.Delay(Timeout.Infinite, token);
                },
                stop.Token
            );
        await Eventually.True(() => terms.Count == 1);

        await PostgresServer.QueryAsync(
            database,
            "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"
        );
        await Eventually.True(() => terms.Count == 2);

        Assert.Equal([true, false], terms.Select(term => term.IsCancellationRequested));
        await stop.CancelAsync();
        await leading;
    }

    [Fact]
    [NeedsServer]
    public async Task A_transaction_that_stands_still_does_not_keep_the_others_out_for_good()
    {
        await postgres.StartAsync();
        using var folder = new TempFolder();
        await using var services = await OpenAsync(folder, postgres.Server.NewDatabase());
        var databases = services.GetRequiredService<IDbContextFactory<MonitorDb>>();
        await using MonitorDb hung = databases.CreateDbContext(),
            patient = databases.CreateDbContext(),
            next = databases.CreateDbContext();
        await using var pausing = await patient.BeginExclusiveAsync("transfer", Cancel);
        await patient.AllowPausesAsync(Cancel);
        await hung.BeginExclusiveAsync("alerts", Cancel);

        await using var taken = await next.BeginExclusiveAsync("alerts", Cancel);

        await Assert.ThrowsAnyAsync<System.Data.Common.DbException>(() => hung.Set<ProcessReport>().CountAsync(Cancel));
        Assert.Equal(0, await patient.Set<ProcessReport>().CountAsync(Cancel));
    }

    private static async Task<ServiceProvider> OpenAsync(TempFolder folder, string? database)
    {
        var services = new ServiceCollection()
            .AddStorage(
                new DataFolder(folder.Path),
                new ConfigurationBuilder().AddInMemoryCollection([new("Postgres", database)]).Build()
            )
            .BuildServiceProvider();
        await services.OpenStorageAsync(Cancel);
        return services;
    }
}
