using CraneMonitor.Access;
using CraneMonitor.Dashboard.Commissioning;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Dashboard.Tests;

public class MappingsCardTests
{
    [Fact]
    public async Task The_mappings_stay_listed_while_the_database_fails()
    {
        var cancel = TestContext.Current.CancellationToken;
        await using var dashboard = await TestDashboard.OpenAsync();
        await dashboard
            .Get<MappingCatalog>()
            .SaveAsync(
                Actor.CommandLine,
                "hall-plc",
                "topic: plc\npreset: flat\nmachine: crane\ntags: [{ tag: a, to: hoist.load_kg }]",
                cancel
            );
        await using var db = dashboard.Get<IDbContextFactory<MonitorDb>>().CreateDbContext();
        await db.Database.ExecuteSqlRawAsync("ALTER TABLE \"ProcessReport\" RENAME TO Gone", cancel);

        var card = dashboard.Show<MappingsCard>();

        // The second render follows the failed read.
        await Eventually.True(() => card.RenderCount > 1);
        Assert.Contains("hall-plc", card.Markup);
    }
}
