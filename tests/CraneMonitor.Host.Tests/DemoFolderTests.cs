using CraneMonitor.Host.Demo;
using CraneMonitor.Life;
using CraneMonitor.Storage;

namespace CraneMonitor.Host.Tests;

public class DemoFolderTests
{
    [Fact]
    public async Task The_demo_takes_neither_a_plants_PostgreSQL_nor_a_folder_that_has_used_it()
    {
        using var temp = new TempFolder();
        var folder = new DataFolder(temp.Path);
        temp.Write("postgres.json", "{}");

        var settings = DemoFolder.Configuration(
            folder,
            new() { ["Postgres"] = $"Host=127.0.0.1;Port={FreePort.Next()}", ["Plant:Zone"] = "UTC" }
        );

        Assert.Equal((null, "UTC"), (settings["Postgres"], settings["Plant:Zone"]));
        Assert.Contains(
            "a real plant's",
            (await Assert.ThrowsAsync<InputException>(() => DemoFolder.PrepareAsync(folder, TestServer.Cancel))).Message
        );
    }
}
