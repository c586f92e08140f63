using System.Text.Json;
using System.Text.RegularExpressions;
using static CraneMonitor.EndToEnd.Tests.Stacker;

namespace CraneMonitor.EndToEnd.Tests.Deploy;

[NeedsServer]
public partial class InstallTests
{
    [Fact]
    public async Task The_tool_package_installs_elsewhere_and_runs_the_demo_with_its_styles_and_a_report()
    {
        using var folder = new TempFolder();
        var configuration = new FileInfo(Product.Dll).Directory.Parent.Name;
        (
            await Product.RunToolAsync(
                "dotnet",
                "pack",
                Path.Combine(Repository.Root, "services", "CraneMonitor.Host"),
                "--no-build",
                "--disable-build-servers",
                "--configuration",
                configuration,
                "--output",
                folder["feed"]
            )
        ).Succeeded();
        (
            await Product.RunToolAsync(
                "dotnet",
                "tool",
                "install",
                "CraneMonitor",
                "--source",
                folder["feed"],
                "--tool-path",
                folder["tools"]
            )
        ).Succeeded();
        await using var demo = new RunningProduct("demo") { Installed = folder["tools/cranemonitor"] };

        // The launcher looks only in the usual places for .NET.
        demo.Environment["DOTNET_ROOT"] = new FileInfo(typeof(object).Assembly.Location)
            .Directory
            .Parent
            .Parent
            .Parent
            .FullName;
        await demo.StartAsync();

        using var visitor = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = new Uri(demo.Url),
        };
        var page = await visitor.GetStringAsync("/", Cancel);
        var assets = Asset().Matches(page).Select(asset => asset.Value).Distinct().ToList();
        Assert.All(["blazor.web", "MudBlazor.min", "plotly-", "css/theme"], name =>
            Assert.Contains(assets, asset => asset.Contains(name, StringComparison.Ordinal))
        );
        foreach (var asset in assets)
        {
            using var response = await visitor.GetAsync(asset, Cancel);
            Assert.Matches(
                "^text/(css|javascript)$",
                response.EnsureSuccessStatusCode().Content.Headers.ContentType.MediaType
            );
            Assert.NotEmpty(await response.Content.ReadAsByteArrayAsync(Cancel));
        }

        Assert.True((await demo.LifeAsync(Id)).Part("hoist/rope").Number("consumed") > 0);
        Assert.Equal(0, await demo.StopAsync());
        (await demo.RunAsync("report", Id, "--out", folder["report.pdf"])).Succeeded();
        Assert.StartsWith("%PDF", await File.ReadAllTextAsync(folder["report.pdf"], Cancel), StringComparison.Ordinal);
        AssertNoticesCoverWhatShips(
            Path.GetDirectoryName(
                Directory.GetFiles(folder["tools"], "cranemonitor.dll", SearchOption.AllDirectories).Single()
            )
        );
    }

    [Fact]
    public async Task Systemd_has_nothing_against_the_unit()
    {
        using var folder = new TempFolder();
        var unit = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "deploy", "cranemonitor.service"), Cancel);
        var copy = folder.Write(
            "cranemonitor.service",
            unit.Replace("/opt/cranemonitor", Path.GetDirectoryName(Product.Dll), StringComparison.Ordinal)
        );

        var result = await Product.RunToolAsync("systemd-analyze", "verify", copy);

        // An unknown key or a wrong value is only a warning.
        Assert.DoesNotContain("cranemonitor", result.Succeeded() + result.Errors, StringComparison.Ordinal);
    }

    private static void AssertNoticesCoverWhatShips(string installed)
    {
        var notices = File.ReadAllText(Path.Combine(installed, "THIRD-PARTY-NOTICES.txt"));
        var shipped = JsonElement
            .Parse(File.ReadAllText(Path.Combine(installed, "cranemonitor.deps.json")))
            .GetProperty("targets")
            .EnumerateObject()
            .Single()
            .Value.EnumerateObject()
            .Where(package =>
                !package.Name.StartsWith("cranemonitor", StringComparison.OrdinalIgnoreCase)
                && (package.Value.Optional("runtime") ?? package.Value.Optional("runtimeTargets")) is not null
            )
            .ToList();

        Assert.InRange(shipped.Count, 50, 500);
        Assert.All(shipped, package =>
            Assert.Contains($"\n{package.Name.Split('/')[0]} ", notices, StringComparison.Ordinal)
        );
        Assert.All(["SIL OPEN FONT LICENSE", "GNU LESSER GENERAL PUBLIC LICENSE", "GNU GENERAL PUBLIC LICENSE"], text =>
            Assert.Contains(text, notices, StringComparison.Ordinal)
        );
    }

    [GeneratedRegex(@"_(content|framework)/[\w./-]+\.(css|js)\b")]
    private static partial Regex Asset();
}
