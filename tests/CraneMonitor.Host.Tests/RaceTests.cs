using CraneMonitor.Access;
using CraneMonitor.Access.Web;
using CraneMonitor.Alerts.Events;
using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Reports.Issuing;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Mappings;
using CraneMonitor.Storage.Telemetry;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using static CraneMonitor.Host.Tests.TestServer;

namespace CraneMonitor.Host.Tests;

/// <summary>Several processes do the same at the same instant. Each is a service of its own on one database.</summary>
public class RaceTests(TestServer server) : IClassFixture<TestServer>
{
    private const int Racers = 6;
    private static readonly Actor Admin = Actor.CommandLine;

    [Fact]
    public async Task One_gets_a_name_or_a_decision_and_the_others_are_told_why_not()
    {
        var (from, to) = (DateTimeOffset.UtcNow.AddDays(-9), DateTimeOffset.UtcNow.AddDays(-8));

        Assert.Equal(1, await WinnersAsync<Gateways>(each => each.AddAsync(Admin, "twin", "*", Cancel)));
        Assert.Equal(1, await WinnersAsync<Gateways>(each => each.RemoveAsync(Admin, "twin", Cancel)));
        Assert.Equal(1, await WinnersAsync<Tokens>(each => each.AddAsync(Admin, "twin", Role.Viewer, Cancel)));
        Assert.Equal(1, await WinnersAsync<Tokens>(each => each.RevokeAsync(Admin, "twin", Cancel)));
        Assert.Equal(1, await WinnersAsync<Users>(each => each.AddAsync(Admin, "twin", Role.Viewer)));
        Assert.Equal(1, await WinnersAsync<SafetyActions>(each => each.BanAsync(Admin, "crane", "Cracked.", Cancel)));
        Assert.Equal(
            1,
            await WinnersAsync<SafetyActions>(each => each.ReturnToServiceAsync(Admin, "crane", "Welded.", Cancel))
        );
        Assert.Equal(1, await WinnersAsync<MonthlyMail>(each => each.AddAsync(Admin, "eva@example.com", null, Cancel)));
        Assert.Equal(
            1,
            await WinnersAsync<MaintenanceBook>(each =>
                each.RecordAsync(Admin, "crane", new(null, new UnobservedUse(from, 1, "recorded"), to), Cancel)
            )
        );
        var record = Assert.Single(await server.Get<MaintenanceReader>().RecordsAsync("crane", cancel: Cancel));
        Assert.Equal(
            1,
            await WinnersAsync<MaintenanceBook>(each => each.UndoAsync(Admin, record.Id, "Wrong.", Cancel))
        );
    }

    [Fact]
    public async Task There_is_one_first_admin()
    {
        var code = (await server.Get<PasswordLinks>().IssueForFirstAdminAsync()).Split('#')[1];

        Assert.Equal(
            1,
            await WinnersAsync<PasswordLinks>(each => each.RedeemAsync(code, Password, $"admin-{Guid.NewGuid():N}"))
        );
    }

    [Fact]
    public async Task Every_right_password_signs_in_and_every_wrong_one_counts()
    {
        var name = await server.AddUserAsync(Role.Viewer);

        Assert.Equal(Racers, await WinnersAsync<SignIns>(each => each.WithPasswordAsync(name, Password)));
        Assert.Equal(0, await WinnersAsync<SignIns>(each => each.WithPasswordAsync(name, "wrong")));
        Assert.Equal("locked", (await server.Get<Users>().ListAsync(Admin)).Single(user => user.Name == name).State);
    }

    [Fact]
    public async Task An_overload_that_all_see_is_one_alert()
    {
        var script = new MotionScript(
            100,
            start: DateTimeOffset.UtcNow.AddMinutes(-5).ToUnixTimeMilliseconds()
        ).RoundTrips(1, 2000, 2, 0.5);
        Arrival[] arrivals = [new(new MotionSeries("crane", "hoist", script.Samples), script.Samples[^1].Time)];

        Assert.Equal(
            Racers,
            await WinnersAsync<EventWatcher>(each => each.WatchAsync(arrivals, isCaughtUp: true, Cancel))
        );

        Assert.Single(Rows<Alert>(), alert => alert.Rule == "overload");
    }

    [Fact]
    public async Task A_mapping_file_is_taken_once()
    {
        server.Data.Write(
            "mappings/hall.yaml",
            "topic: hall/crane\npreset: flat\nmachine: crane\ntags: [{ tag: L, to: hoist.load_kg }]\n"
        );

        Assert.Equal(Racers, await WinnersAsync<MappingCatalog>(each => each.SyncFolderAsync(Cancel)));

        Assert.Single(Rows<MappingRevision>());
    }

    [Fact]
    public async Task Web_processes_that_start_at_once_make_one_key_for_their_cookies()
    {
        using var temp = new TempFolder();
        var (folder, settings) = (
            new DataFolder(temp.Path),
            new ConfigurationBuilder()
                .AddInMemoryCollection(await TestDatabase.SettingsAsync(temp.Path, isMigrated: false))
                .Build()
        );
        var processes = Enumerable
            .Range(0, Racers)
            .Select(_ =>
                new ServiceCollection().AddStorage(folder, settings).AddWebAccess(folder).BuildServiceProvider()
            )
            .ToList();
        await Task.WhenAll(processes.Select(each => each.OpenStorageAsync(Cancel)));
        var protectors = processes.ConvertAll(each => each.GetDataProtector("cookie"));

        var cookies = await Task.WhenAll(
            protectors.Select(each =>
                Task.Factory.StartNew(
                    () => each.Protect("eva"),
                    Cancel,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
            )
        );

        await using (
            var db = await processes[0].GetRequiredService<IDbContextFactory<MonitorDb>>().CreateDbContextAsync(Cancel)
        )
        {
            Assert.Single(db.DataProtectionKeys);
        }

        Assert.All(cookies, cookie => Assert.All(protectors, each => Assert.Equal("eva", each.Unprotect(cookie))));
        processes.ForEach(each => each.Dispose());
    }

    private List<T> Rows<T>()
        where T : class
    {
        using var db = server.Get<IDbContextFactory<MonitorDb>>().CreateDbContext();
        return [.. db.Set<T>()];
    }

    // Any error but an InputException fails the test.
    private async Task<int> WinnersAsync<T>(Func<T, Task> act) =>
        (
            await Task.WhenAll(
                Enumerable
                    .Range(0, Racers)
                    .Select(_ =>
                        Task.Run(async () =>
                        {
                            try
                            {
                                await act(ActivatorUtilities.CreateInstance<T>(server.Services));
                                return 1;
                            }
                            catch (InputException)
                            {
                                return 0;
                            }
                        })
                    )
            )
        ).Sum();
}
