using Deque.AxeCore.Playwright;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CraneMonitor.EndToEnd.Tests;

internal static class PageChecks
{
    private const string DialogsAreStill = """
        [...document.querySelectorAll('.mud-dialog')]
            .flatMap(dialog => dialog.getAnimations({ subtree: true }))
            .every(animation => animation.playState !== 'running')
        """;

    public static async Task PhotographAsync(this IPage page, string name)
    {
        if (Environment.GetEnvironmentVariable("CRANEMONITOR_SCREENSHOTS") is { } folder)
        {
            await page.ScreenshotAsync(
                new() { Path = Path.Combine(folder, name.Replace('/', '_') + ".png"), FullPage = true }
            );
        }
    }

    /// <summary>Notes what keeps the page from being accessible, or from fitting a phone.</summary>
    public static async Task InspectAsync(this IPage page, string name, List<string> faults)
    {
        await Expect(page.Locator("h1").First).ToBeAttachedAsync();
        await Expect(page.Locator(".mud-skeleton, plot-area:empty")).ToHaveCountAsync(0);

        // What is fading in or out has too little contrast.
        await Expect(page.Locator(".mud-snackbar")).ToHaveCountAsync(0);
        await Eventually.True(() => page.EvaluateAsync<bool>(DialogsAreStill));
        var findings = (
            await page.RunAxe(new() { ResultTypes = [Deque.AxeCore.Commons.ResultType.Violations] })
        ).Violations.Where(finding => finding.Impact is "serious" or "critical");
        faults.AddRange(
            findings.Select(finding =>
                $"{name}: {finding.Id} at {string.Join(", ", finding.Nodes.Take(3).Select(node => node.Target))}"
            )
        );
        await PhotographAsync(page, $"desktop-{name}");

        await page.SetViewportSizeAsync(375, 800);
        if (
            await page.EvaluateAsync<int>("document.documentElement.scrollWidth - document.documentElement.clientWidth")
            is > 0
                and var excess
        )
        {
            faults.Add($"{name}: {excess} px too wide for a phone");
        }

        await PhotographAsync(page, $"phone-{name}");
        await page.SetViewportSizeAsync(1280, 720);
    }
}
