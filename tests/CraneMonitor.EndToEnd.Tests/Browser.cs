using CraneMonitor.Access;
using Microsoft.Playwright;

namespace CraneMonitor.EndToEnd.Tests;

/// <summary>The system's Chromium, kept from reaching anything but the product.</summary>
public sealed class Browser : IAsyncLifetime
{
    private IPlaywright _playwright;
    private IBrowser _chromium;

    public async ValueTask InitializeAsync()
    {
        NeedsServerAttribute.Require("Chromium");
        var path = Environment
            .GetEnvironmentVariable("PATH")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "chromium"))
            .FirstOrDefault(File.Exists);
        Assert.True(path is not null, "chromium is not installed. tests/run installs it.");
        _playwright = await Playwright.CreateAsync();
        _chromium = await _playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = path,
                Args = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
            }
        );
        Assertions.SetDefaultExpectTimeout((float)Eventually.Deadline.TotalMilliseconds);
    }

    /// <param name="errors">Takes what the page's console reports as errors.</param>
    public async Task<IPage> OpenAsync(string url, List<string> errors)
    {
        var page = await _chromium.NewPageAsync(new() { Locale = "cs-CZ" });
        page.SetDefaultTimeout((float)Eventually.Deadline.TotalMilliseconds);
        page.Console += (_, message) => errors.AddRange(message.Type == "error" ? [message.Text] : []);
        page.PageError += (_, error) => errors.Add(error);
        await page.GotoAsync(url);
        return page;
    }

    /// <summary>Opens a page as a new user with that role, and waits until it answers to clicks.</summary>
    public async Task<IPage> OpenAsync(RunningProduct product, Role role, List<string> errors, string path = "/")
    {
        var name = await product.AddUserAsync(role);
        var page = await OpenAsync(product.Url + path, errors);
        await SubmitAsync(page, ("name", name), ("password", RunningProduct.UserPassword));
        await page.WaitForSelectorAsync("[data-interactive=true]");
        return page;
    }

    /// <summary>Fills in and sends the form of an account page.</summary>
    public static async Task SubmitAsync(IPage page, params (string Name, string Value)[] fields)
    {
        foreach (var (name, value) in fields)
        {
            await page.FillAsync($".account input[name={name}]", value);
        }

        await page.ClickAsync(".account button[type=submit]");
    }

    public async ValueTask DisposeAsync()
    {
        await (_chromium?.DisposeAsync() ?? default);
        _playwright?.Dispose();
    }
}
