namespace CraneMonitor.EndToEnd.Tests;

[NeedsServer]
public class DemoTests
{
    [Fact]
    public async Task The_demo_has_a_history_goes_on_live_and_keeps_apart_from_a_plants_servers()
    {
        await using var influx = new InfluxServer();
        await influx.StartAsync();
        await using var demo = new RunningProduct("demo");
        var database = demo.Use(influx);
        await demo.StartAsync();

        var fleet = (await demo.RunAsync("status", "--json")).Json.GetProperty("items").EnumerateArray().ToList();
        var statuses = fleet
            .SelectMany(life => life.GetProperty("components").EnumerateArray())
            .Select(part => part.Text("status"))
            .ToHashSet();
        Assert.Equal(["ok", "overdue", "replace-soon", "unknown", "watch"], statuses.Order());
        Assert.All(fleet, life => Assert.True(life.GetProperty("simulated").GetBoolean()));
        var first = await demo.LifeAsync("stacker-1250");
        Assert.Equal("dated", first.Part("hoist/rope").GetProperty("forecast").Text("outlook"));
        await demo.LifeAsync("stacker-1250", life => life.Text("last_sample") != first.Text("last_sample"));
        Assert.DoesNotContain(database, (await influx.QueryAsync(database, "SHOW DATABASES")).ToString());

        Assert.Equal(0, await demo.StopAsync());
        var serve = await demo.RunAsync("serve");
        Assert.Equal(2, serve.ExitCode);
        Assert.Contains("simulated data", serve.Errors);
    }

    [Fact]
    public async Task The_demo_refuses_a_real_plants_folder_and_leaves_it_untouched()
    {
        await using var plant = new RunningProduct().WithMachine("crane", Examples.Yaml("nameplate-3200"));

        var demo = await plant.RunAsync("demo");

        Assert.Equal(2, demo.ExitCode);
        Assert.Single(Directory.GetFiles(plant.Data.Path, "*", SearchOption.AllDirectories));
    }
}
