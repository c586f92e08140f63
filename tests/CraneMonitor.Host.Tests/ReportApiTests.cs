using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using CraneMonitor.Access;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Host.Tests;

// It shares the one class that may run Hangfire.
public partial class AccessTableTests
{
    [Fact]
    public async Task The_reports_page_the_API_and_a_file_that_a_job_made_agree()
    {
        var cancel = TestServer.Cancel;
        await server
            .Get<TelemetryRecorder>()
            .RecordAsync(
                [
                    new(
                        "crane",
                        "hoist",
                        new MotionScript(500, start: MotionScript.Monday + 43_200_000)
                            .RoundTrips(7, 1000, 10, 0.5)
                            .Samples
                    ),
                ],
                cancel: cancel
            );
        await server.Get<LedgerUpdater>().UpdateAsync("crane", cancel);
        using var program = server.Client();
        using var browser = server.Client();
        program.DefaultRequestHeaders.Authorization = new(
            "Bearer",
            await server
                .Get<Tokens>()
                .AddAsync(Actor.CommandLine, "reporter", Role.Manager, TestContext.Current.CancellationToken)
        );
        await TestServer.SignInAsync(browser, await server.AddUserAsync(Role.Manager));

        using var refused = await program.GetAsync("/api/v1/usage?from=soon", cancel);
        using var ordered = await program.PostAsJsonAsync(
            "/api/v1/reports",
            new
            {
                format = "csv",
                machine = "crane",
                from = "2026-01-01",
                to = "2026-01-31",
            },
            cancel
        );
        var report = default(JsonElement);
        await Eventually.True(async () =>
            (report = await program.GetFromJsonAsync<JsonElement>(ordered.Headers.Location, cancel))
                .GetProperty("state")
                .GetString() == "done"
        );
        var file = await browser.GetByteArrayAsync($"/reports/{report.GetProperty("id")}/file", cancel);
        var usage = await program.GetFromJsonAsync<JsonElement>(
            "/api/v1/machines/crane/usage?from=2026-01-01&to=2026-01-31",
            cancel
        );
        var page = await browser.GetStringAsync("/reports?machine=crane&from=2026-01-01&to=2026-01-31", cancel);

        Assert.Equal((HttpStatusCode.BadRequest, HttpStatusCode.Accepted), (refused.StatusCode, ordered.StatusCode));
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(file)), report.GetProperty("sha256").GetString());
        Assert.Equal(file, await program.GetByteArrayAsync($"{ordered.Headers.Location}/file", cancel));
        Assert.Contains(",crane,hoist,7,14,", Encoding.UTF8.GetString(file), StringComparison.Ordinal);
        Assert.Equal(
            7,
            usage
                .GetProperty("machines")[0]
                .GetProperty("total")
                .GetProperty("motions")
                .GetProperty("hoist")
                .GetProperty("lifts")
                .GetInt32()
        );
        Assert.Matches(@"(?s)data-motion=""crane/hoist"">.{0,120}?>7</td>\s*<td class=""number"">14<", page);
        Assert.Contains("token:reporter", page, StringComparison.Ordinal);
    }
}
