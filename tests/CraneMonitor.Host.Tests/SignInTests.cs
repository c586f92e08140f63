using System.Net;
using CraneMonitor.Access;
using CraneMonitor.Access.Web;
using CraneMonitor.Life;
using static CraneMonitor.Host.Tests.TestServer;

namespace CraneMonitor.Host.Tests;

public class SignInTests(TestServer server) : IClassFixture<TestServer>
{
    [Fact]
    public async Task Five_wrong_passwords_at_once_lock_the_account_until_an_admin_enables_it()
    {
        var (name, signIns) = (await server.AddUserAsync(Role.Safety), server.Get<SignIns>());

        await Task.WhenAll(
            Enumerable
                .Range(0, 5)
                .Select(_ =>
                    Task.Run(() => Assert.ThrowsAsync<InputException>(() => signIns.WithPasswordAsync(name, "wrong")))
                )
        );

        await Assert.ThrowsAsync<InputException>(() => signIns.WithPasswordAsync(name, Password));
        await server.Get<Users>().EnableAsync(Actor.CommandLine, name);
        Assert.Equal(new Actor(name, Role.Safety), Actor.Of(await signIns.WithPasswordAsync(name, Password)));
        Assert.Equal(
            [
                "user.sign-in",
                "user.enable",
                "user.lockout",
                .. Enumerable.Repeat("user.wrong-password", 4),
                "user.password",
                "user.add",
            ],
            (await server.Get<AuditReader>().ListAsync(Actor.CommandLine, name, cancel: Cancel)).Select(entry =>
                entry.Action
            )
        );
    }

    [Fact]
    public async Task A_link_works_once_outlasts_a_short_password_and_ends_the_other_first_admin_links()
    {
        var links = server.Get<PasswordLinks>();
        var (code, spare) = (
            (await links.IssueForFirstAdminAsync()).Split('#')[1],
            (await links.IssueForFirstAdminAsync()).Split('#')[1]
        );

        Assert.Contains(
            "12 characters",
            (await Assert.ThrowsAsync<InputException>(() => links.RedeemAsync(code, "short", "první"))).Message
        );
        Assert.Equal("první", await links.RedeemAsync(code, Password, "první"));

        await Assert.ThrowsAsync<InputException>(() => links.RedeemAsync(code, Password, "second"));
        await Assert.ThrowsAsync<InputException>(() => links.RedeemAsync(spare, Password, "second"));
        Assert.Null(await links.IssueForFirstAdminAsync());
    }

    [Fact]
    public async Task The_cookie_never_opens_the_API_and_ends_with_a_change_of_role()
    {
        using var browser = server.Client();
        var name = await server.AddUserAsync(Role.Manager);
        await SignInAsync(browser, name);
        using var page = await browser.GetAsync("/", Cancel);
        Assert.Equal(HttpStatusCode.OK, page.StatusCode);
        Assert.Contains(page.Headers.GetValues("Content-Security-Policy"), policy =>
            policy.Contains("default-src 'self'", StringComparison.Ordinal)
        );
        Assert.Equal(HttpStatusCode.Unauthorized, (await browser.GetAsync("/api/v1/machines", Cancel)).StatusCode);

        await server.Get<Users>().SetRoleAsync(Actor.CommandLine, name, Role.Viewer);

        Assert.Equal(HttpStatusCode.Redirect, (await browser.GetAsync("/", Cancel)).StatusCode);
    }

    [Theory]
    [InlineData("/wall?site=a", "/wall?site=a")]
    [InlineData("https://other.invalid/", "/")]
    [InlineData("//other.invalid", "/")]
    [InlineData("/\\other.invalid", "/")]
    [InlineData("/\t/other.invalid", "/")]
    public async Task A_sign_in_returns_only_to_this_site(string asked, string expected)
    {
        using var browser = server.Client();

        using var response = await SignInAsync(
            browser,
            await server.AddUserAsync(Role.Viewer),
            query: "?return=" + Uri.EscapeDataString(asked)
        );

        Assert.Equal(expected, response.Headers.Location.OriginalString);
    }

    [Fact]
    public async Task One_click_works_only_in_the_demo_by_a_loopback_name_and_forms_need_their_token_and_are_limited()
    {
        await using var demo = new TestServer { Settings = { ["Postgres"] = "" } };
        demo.Data.Write("simulated.txt", "");
        await demo.InitializeAsync();
        using HttpClient local = demo.Client(),
            named = demo.Client(),
            plant = server.Client();
        named.DefaultRequestHeaders.Host = "other.invalid";

        Assert.Equal(HttpStatusCode.Redirect, (await SignInAsync(local, "admin", form: "demo")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await local.GetAsync("/admin/users", Cancel)).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await SignInAsync(named, "admin", form: "demo")).StatusCode);
        Assert.Equal(HttpStatusCode.BadRequest, (await SignInAsync(plant, "admin", form: "demo")).StatusCode);

        using var form = new FormUrlEncodedContent([new("_handler", "demo"), new("role", "admin")]);
        var answers = await Task.WhenAll(
            Enumerable
                .Range(0, WebAccess.FormsPerMinute)
                .Select(async _ => (await local.PostAsync("/account/sign-in", form, Cancel)).StatusCode)
        );
        Assert.Equal([HttpStatusCode.BadRequest, HttpStatusCode.TooManyRequests], answers.Distinct().Order());
    }
}
