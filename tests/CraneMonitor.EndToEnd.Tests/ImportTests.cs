using CraneMonitor.Access;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CraneMonitor.EndToEnd.Tests;

[NeedsServer]
public class ImportTests(Browser browser) : IClassFixture<Browser>
{
    [Fact]
    public async Task The_Aalto_log_imports_through_the_browser_with_its_year_mended()
    {
        var log = Repository.ReferenceData("aalto-crane/crane.csv");
        await using var product = new RunningProduct().WithMachine("crane", Examples.Yaml("nameplate-3200"));
        await product.StartAsync();
        List<string> errors = [];
        var page = await browser.OpenAsync(product, Role.Maintenance, errors, "/imports");

        // Blazor hooks the input up one round trip after it is shown, and marks it so.
        await page.WaitForFunctionAsync(
            "() => document.querySelector('input[type=file]')?._blazorInputFileNextFileId !== undefined"
        );
        await page.GetByLabel("Log file").SetInputFilesAsync(log);
        await page.GetByLabel("Unit of LoadTare").SelectOptionAsync("t");
        foreach (var motion in new[] { "Hoist", "Bridge", "Trolley" })
        {
            await page.GetByLabel($"{motion}SpeedFeedback holds").SelectOptionAsync("");
        }

        await ClickAsync("Dry run");
        await Expect(page.GetByRole(AriaRole.Alert).Filter(new() { HasText = "2103" })).ToBeVisibleAsync();
        await page.GetByLabel("Move it to end at").FillAsync("2024-09-03T18:00");
        await ClickAsync("Move the log");
        await Expect(page.GetByText("It would add")).ToBeVisibleAsync();
        await page.GetByLabel("Name of the mapping").FillAsync("aalto");
        await ClickAsync("Save mapping");
        await Expect(page.GetByText("The mapping is saved")).ToBeVisibleAsync();
        await ClickAsync("Import");
        await page.GetByRole(AriaRole.Link, new() { Name = "Fleet" }).ClickAsync();
        await page.OpenFromMoreAsync("Import");
        await Expect(page.GetByText("Import 1 added")).ToBeVisibleAsync();

        var hoist = (await product.LifeAsync("crane")).Motion("hoist");
        Assert.Equal(41, hoist.Number("lifts"));
        Near.Equal(80.8, hoist.Number("distance_m"));

        await ClickAsync("Undo");
        await ClickAsync("Undo import");
        await Expect(page.GetByText("is undone")).ToBeVisibleAsync();
        Assert.Equal(0, (await product.LifeAsync("crane")).Motion("hoist").Number("lifts"));
        Assert.Empty(errors);

        Assert.Equal(
            0,
            (await product.RunAsync("import", "crane", log, "--mapping", "aalto", "--shift=-29000d")).ExitCode
        );
        Assert.Equal(41, (await product.LifeAsync("crane")).Motion("hoist").Number("lifts"));

        Task ClickAsync(string name) =>
            page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).ClickAsync();
    }

    [Fact]
    public async Task With_no_server_status_then_equals_analyze()
    {
        using var folder = new TempFolder();
        var (machine, zone) = (
            Repository.MachineFile("stacker-1250"),
            new Dictionary<string, string> { ["CRANEMONITOR_PLANT__ZONE"] = "Europe/Prague" }
        );
        var log = folder.Write(
            "log.csv",
            "ts,motion,load_kg,position_m\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 600)
                        .Select(second =>
                            $"2024-05-06 10:{second / 60:00}:{second % 60:00},hoist,{(second % 60 is > 5 and < 55 ? 800 : 0)},{Math.Abs((second % 60) - 30) * 5}e-1\n"
                        )
                )
        );

        var imported = await Product.RunAsync(zone, "import", machine, log, "--data", folder["data"], "--json");

        Assert.Equal((600, "Europe/Prague"), (imported.Json.Number("added"), imported.Json.Text("assumed_zone")));
        Product.AssertSameLife(
            (await Product.RunAsync("analyze", machine, log, "--zone", "Europe/Prague", "--json")).Json,
            (await Product.RunAsync(zone, "status", "stacker-1250", "--data", folder["data"], "--json")).Json
        );
        Assert.Contains(
            "log.csv",
            (await Product.RunAsync(zone, "import", "--list", "--data", folder["data"])).Output,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "is undone",
            (await Product.RunAsync(zone, "import", "--undo", "1", "--data", folder["data"])).Output,
            StringComparison.Ordinal
        );
    }
}
