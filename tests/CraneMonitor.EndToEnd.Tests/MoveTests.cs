using System.Net;
using System.Text.RegularExpressions;
using CraneMonitor.Access;
using static CraneMonitor.EndToEnd.Tests.Stacker;

namespace CraneMonitor.EndToEnd.Tests;

[NeedsServer]
public class MoveTests(PostgresServer postgres, InfluxServer influx)
    : IClassFixture<PostgresServer>,
        IClassFixture<InfluxServer>
{
    [Fact]
    public async Task After_a_move_the_ledger_goes_on_and_every_login_and_cookie_still_works()
    {
        var samples = Work(20, new Random(5));
        await using var product = NewProduct();
        await product.StartAsync();
        await product.Gateway().SendAsync(samples[..300].Select(Payloads.Json), Cancel);
        var user = await product.AddUserAsync(Role.Viewer);
        using var browser = await SignInAsync(product, user);
        await product.SettleAsync();
        var database = product.Use(postgres);
        product.Use(influx);

        Assert.Contains("Stop it first", (await product.RunAsync("move")).Errors);
        Assert.Equal(0, await product.StopAsync());
        var move = await product.RunAsync("move");
        Assert.True(move.ExitCode == 0, move.Errors);
        await product.StartAsync();
        await product.Gateway().SendAsync(samples[300..].Select(Payloads.Json), Cancel);
        await product.SettleAsync();

        Assert.StartsWith("Moved 300 samples", move.Output);
        Assert.Equal(samples, await product.StoredAsync());
        await product.AssertLedgerIsThatOfAsync(samples);
        Assert.Equal(
            samples[^1].Time,
            await PostgresServer.QueryAsync(database, """SELECT "LastSample" FROM "LedgerHead" """)
        );
        Assert.Equal(HttpStatusCode.OK, (await browser.GetAsync("/", Cancel)).StatusCode);
        (await SignInAsync(product, user)).Dispose();
        Assert.DoesNotContain(PostgresServer.Password, product.Log + move.Output + move.Errors);
    }

    private static async Task<HttpClient> SignInAsync(RunningProduct product, string name)
    {
        var browser = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false })
        {
            BaseAddress = new Uri(product.Url),
        };
        var token = Regex
            .Match(
                await browser.GetStringAsync("/account/sign-in", Cancel),
                "__RequestVerificationToken\" value=\"([^\"]+)"
            )
            .Groups[1]
            .Value;
        using var form = new FormUrlEncodedContent([
            new("__RequestVerificationToken", token),
            new("_handler", "account"),
            new("name", name),
            new("password", RunningProduct.UserPassword),
        ]);
        (await browser.PostAsync("/account/sign-in", form, Cancel)).Dispose();
        Assert.Equal(HttpStatusCode.OK, (await browser.GetAsync("/", Cancel)).StatusCode);
        return browser;
    }
}
