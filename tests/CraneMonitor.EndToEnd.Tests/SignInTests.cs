using System.Net;
using System.Text.RegularExpressions;
using CraneMonitor.Access;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CraneMonitor.EndToEnd.Tests;

[NeedsServer]
public class SignInTests(Browser browser) : IClassFixture<Browser>
{
    private const string Password = "ropes wear out quietly";

    [Fact]
    public async Task From_the_first_link_to_a_disabled_user_with_no_secret_in_the_fullest_log()
    {
        await using var product = new RunningProduct().WithMachine("crane", Examples.Yaml("nameplate-3200"));
        product.Data.Write(
            "settings.json",
            """{ "Logging": { "LogLevel": { "Default": "Debug", "CraneMonitor": "Trace" } } }"""
        );
        var token = await SecretAsync(product, "token", "add", "erp", "--role", "viewer");
        await product.StartAsync();
        await Eventually.True(() => product.Log.Contains("first-admin#", StringComparison.Ordinal));
        var link = Regex.Match(product.Log, @"http\S+first-admin#\w+").Value;
        List<string> errors = [];

        var admin = await browser.OpenAsync(link, errors);
        await Browser.SubmitAsync(admin, ("name", "first"), ("chosen", Password), ("repeated", Password + "?"));
        await Expect(admin.Locator(".account [role=alert]")).ToContainTextAsync("differ");
        await Browser.SubmitAsync(admin, ("chosen", Password), ("repeated", Password));
        await admin.WaitForSelectorAsync("[data-interactive=true]");
        await admin.OpenFromMoreAsync("Admin");
        await admin.GetByLabel("Name").FillAsync("second");
        await admin.GetByRole(AriaRole.Button, new() { Name = "Add user" }).ClickAsync();
        var invitation = await admin.Locator(".secret").InnerTextAsync();

        var viewer = await browser.OpenAsync(invitation, errors);
        await Browser.SubmitAsync(viewer, ("chosen", Password), ("repeated", Password));
        await viewer.WaitForSelectorAsync("[data-interactive=true]");
        await viewer.EvaluateAsync("Blazor.navigateTo('admin/users')");
        await Expect(viewer.Locator("h1")).ToHaveTextAsync("Your role cannot open that page");
        await admin.GetByRole(AriaRole.Button, new() { Name = "Disable" }).ClickAsync();
        await Expect(viewer.Locator("h1")).ToHaveTextAsync("Sign in");

        await admin.GetByRole(AriaRole.Link, new() { Name = "Audit trail" }).ClickAsync();
        await Expect(admin.Locator("tbody tr").First).ToContainTextAsync(new Regex(@"first\s*user.disable\s*second"));
        await admin.GotoAsync(product.Url + "/jobs");
        await Expect(admin.Locator("h1").First).ToBeVisibleAsync();
        await admin.GotoAsync(product.Url + "/account/password");
        await Browser.SubmitAsync(
            admin,
            ("password", Password),
            ("chosen", Password + "!"),
            ("repeated", Password + "!")
        );
        await admin.WaitForSelectorAsync("[data-interactive=true]");
        await admin.GetByLabel("Your account").ClickAsync();
        await admin.GetByText("Sign out").ClickAsync();
        await Browser.SubmitAsync(admin);
        await Expect(admin.Locator("h1")).ToHaveTextAsync("Sign in");

        var password = await SecretAsync(product, "gateway", "add", "hall", "--machines", "cr*");
        await MosquittoPub.SendAsync(
            product.MqttPort,
            "cranes/crane/hoist",
            ["""{"load_kg":5}"""],
            "-u",
            "hall",
            "-P",
            password
        );
        product.Http.DefaultRequestHeaders.Authorization = new("Bearer", token);
        await product.LifeAsync("crane", life => life.Motion("hoist").Number("samples") == 1);
        await product.RunAsync("token", "revoke", "erp");
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            (await product.Http.GetAsync("/api/v1/machines", TestContext.Current.CancellationToken)).StatusCode
        );

        Assert.Empty(errors);
        Assert.Single(Regex.Matches(product.Log, link.Split('#')[1]));
        Assert.All([Password, password, token, invitation.Split('#')[1]], secret =>
            Assert.DoesNotContain(secret, product.Log)
        );
    }

    private static async Task<string> SecretAsync(RunningProduct product, params string[] command)
    {
        var output = (await product.RunAsync(command)).Output;
        Assert.Matches(@"^\w{32,}\n\z", output);
        return output.Trim();
    }
}
