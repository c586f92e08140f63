using Microsoft.Playwright;

namespace CraneMonitor.EndToEnd.Tests;

internal static class Navigation
{
    /// <summary>The menu closes when the page becomes interactive, so it may need opening again.</summary>
    public static Task OpenFromMoreAsync(this IPage page, string label) =>
        Eventually.True(async () =>
        {
            var link = page.Locator("#more-pages").GetByRole(AriaRole.Link, new() { Name = label, Exact = true });
            if (!await link.IsVisibleAsync())
            {
                await page.ClickAsync(".main-nav > button");
            }

            try
            {
                await link.ClickAsync(new() { Timeout = 5000 });
                return true;
            }
            catch (TimeoutException)
            {
                return false;
            }
        });
}
