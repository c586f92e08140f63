using CraneMonitor.Host.Server;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Mappings;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Host.Tests;

public class WebRoleTests
{
    [Fact]
    public async Task A_process_with_only_the_dashboard_follows_mapping_files_and_what_other_processes_save()
    {
        const string Yaml = "topic: plant/#\npreset: flat\n";
        await using var server = new TestServer { Roles = Roles.Web };
        server.Data.Write("mappings/at-start.yaml", Yaml);
        await server.InitializeAsync();
        var catalog = server.Get<MappingCatalog>();
        Assert.Equal("at-start", Assert.Single(catalog.All).Mapping.Name);

        await using var db = await server.Get<IDbContextFactory<MonitorDb>>().CreateDbContextAsync(TestServer.Cancel);
        db.Add(
            new MappingRevision
            {
                Name = "elsewhere",
                Yaml = Yaml,
                SavedAt = 0,
                SavedBy = "test",
                FromFile = false,
            }
        );
        await db.SaveChangesAsync(TestServer.Cancel);
        await Eventually.True(() => catalog.All.Count == 2);

        server.Data.Write("mappings/wrong.yaml", "topic: plant/#\n");
        await Eventually.True(() => catalog.FileErrors.Count == 1);
    }
}
