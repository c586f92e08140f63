using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using CraneMonitor.Access;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Host.Tests;

/// <summary>Each test has a machine of its own, which has worked alike on 2 and 4 March 2026.</summary>
public class RevisionApiTests(TestServer server) : IClassFixture<TestServer>
{
    private const string Crane = """
        new_at_start: true
        motions:
          hoist: { rated_load: 1000 kg, group: M5, speed: 0.5 m/s }
        """;

    private static readonly string Uprated = Crane.Replace("1000 kg", "2000 kg", StringComparison.Ordinal);

    // Twice the rated load leaves an eighth of the use.
    [Theory]
    [InlineData("corrected", null, 1 / 8.0)]
    [InlineData("by-day", "2026-03-03", (1 + 1 / 8.0) / 2)]
    [InlineData("by-time", "2026-03-03 06:30", (1 + 1 / 8.0) / 2)]
    [InlineData("by-offset", "2026-03-03T06:30:00+02:00", (1 + 1 / 8.0) / 2)]
    public async Task The_preview_gives_the_changes_that_the_revision_then_has(string id, string? from, double share)
    {
        using var client = await AddAsync(id, Crane);
        var body = new
        {
            yaml = Uprated,
            based_on = 1,
            effective_from = from,
            reason = "New gearbox",
        };

        var preview = await ReadAsync(client.PostAsJsonAsync($"{id}/definition/preview", body, TestServer.Cancel));
        Assert.Equal(1, server.Get<MachineCatalog>().Find(id).Revision.Number);
        await ReadAsync(client.PutAsJsonAsync($"{id}/definition", body, TestServer.Cancel));
        var listed = await LatestAsync(client, id);

        Assert.True(preview.GetProperty("needs_reason").GetBoolean());
        Assert.All([preview, listed], document =>
        {
            var change = Assert.Single(document.GetProperty("changes").EnumerateArray());
            Assert.Equal("hoist/working-period", change.GetProperty("id").GetString());
            Assert.Equal(
                share,
                change.GetProperty("after").Number("consumed") / change.GetProperty("before").Number("consumed"),
                1e-3
            );
        });
        Assert.Equal("New gearbox", listed.GetProperty("reason").GetString());
        Assert.Equal(from?[..10], listed.GetProperty("effective_from").GetString()?[..10]);
    }

    [Fact]
    public async Task A_save_with_no_reason_is_taken_and_marked_as_needing_one()
    {
        using var client = await AddAsync("old-program", Crane);

        var body = new { yaml = Uprated, based_on = 1 };
        await ReadAsync(client.PutAsJsonAsync("old-program/definition", body, TestServer.Cancel));

        var listed = await LatestAsync(client, "old-program");
        Assert.True(listed.GetProperty("needs_reason").GetBoolean());
        Assert.Null(listed.GetProperty("reason").GetString());
    }

    [Theory]
    [InlineData("no-date", "soon", 1, HttpStatusCode.BadRequest, "is not a date")]
    [InlineData("early", "2150-01-01", 1, HttpStatusCode.BadRequest, "in the future")]
    [InlineData("stale", null, 7, HttpStatusCode.Conflict, "revision 1 is in force")]
    public async Task Both_routes_refuse_alike(
        string id,
        string? from,
        int basedOn,
        HttpStatusCode status,
        string cause
    )
    {
        using var client = await AddAsync(id, Crane);
        var body = new
        {
            yaml = Uprated,
            based_on = basedOn,
            effective_from = from,
        };

        using var preview = await client.PostAsJsonAsync($"{id}/definition/preview", body, TestServer.Cancel);
        using var save = await client.PutAsJsonAsync($"{id}/definition", body, TestServer.Cancel);

        foreach (var response in new[] { preview, save })
        {
            Assert.Equal(status, response.StatusCode);
            Assert.Contains(
                cause,
                await response.Content.ReadAsStringAsync(TestServer.Cancel),
                StringComparison.Ordinal
            );
        }
    }

    [Fact]
    public async Task Every_route_takes_a_former_id()
    {
        var yaml = Examples.Yaml("stacker-1250");
        using var client = await AddAsync("renamed", yaml);
        var renamed = yaml.Replace("hoist: &winch", "main: &winch\n    formerly: hoist", StringComparison.Ordinal)
            .Replace("level_with: hoist", "level_with: main", StringComparison.Ordinal);
        var body = new { yaml = renamed, based_on = 1 };
        await ReadAsync(client.PutAsJsonAsync("renamed/definition", body, TestServer.Cancel));
        var record = new { subject = "hoist/rope", work = new { kind = "inspection", verdict = "sound" } };
        await ReadAsync(client.PostAsJsonAsync("renamed/maintenance", record, TestServer.Cancel));
        var plan = new
        {
            subject = "hoist/rope",
            name = "Rope",
            every_days = 30,
            first_due = "2030-01-01",
        };
        await ReadAsync(client.PostAsJsonAsync("renamed/inspections", plan, TestServer.Cancel));
        var rule = new
        {
            machine = "renamed",
            subject = "hoist",
            threshold = 120,
        };
        (
            await client.PutAsJsonAsync("/api/v1/alert-rules/overload", rule, TestServer.Cancel)
        ).EnsureSuccessStatusCode();
        await server.Get<LedgerUpdater>().UpdateAsync("renamed", TestServer.Cancel);

        string[] routes =
        [
            "components/hoist/rope/explanation",
            "components/hoist/rope/installations",
            "components/hoist/rope/history",
            "components/hoist/rope/rope-map",
            "maintenance?subject=hoist/rope",
            "motions/hoist/history?from=2026-03-02T00:00:00Z&to=2026-03-03T00:00:00Z",
        ];
        await Assert.AllAsync(routes, async route =>
        {
            var current = route.Replace("hoist", "main", StringComparison.Ordinal);
            var expected = await client.GetStringAsync($"renamed/{current}", TestServer.Cancel);
            Assert.Equal(expected, await client.GetStringAsync($"renamed/{route}", TestServer.Cancel));
            Assert.DoesNotContain("\"items\":[]", expected, StringComparison.Ordinal);
        });
    }

    private static async Task<JsonElement> ReadAsync(Task<HttpResponseMessage> sending)
    {
        using var response = await sending;
        var text = await response.Content.ReadAsStringAsync(TestServer.Cancel);
        Assert.True(response.IsSuccessStatusCode, text);
        return JsonElement.Parse(text);
    }

    private async Task<JsonElement> LatestAsync(HttpClient client, string id)
    {
        await server.Get<LedgerUpdater>().UpdateAsync(id, TestServer.Cancel);
        return (await ReadAsync(client.GetAsync($"{id}/revisions", TestServer.Cancel))).GetProperty("items")[0];
    }

    private async Task<HttpClient> AddAsync(string id, string yaml)
    {
        await server.Get<MachineCatalog>().SaveAsync(id, yaml, "test", TestServer.Cancel);
        foreach (var day in new[] { 2, 4 })
        {
            var start = new DateTimeOffset(2026, 3, day, 12, 0, 0, TimeSpan.Zero).ToUnixTimeMilliseconds();
            var script = new MotionScript(500, start: start).RoundTrips(5, 800, 10, 0.5).Wait(3).Silence(1, Switch.Off);
            await server
                .Get<TelemetryRecorder>()
                .RecordAsync([new(id, "hoist", script.Samples[..^1])], TestServer.Cancel);
        }

        await server.Get<LedgerUpdater>().UpdateAsync(id, TestServer.Cancel);
        var client = server.Client();
        var token = await server.Get<Tokens>().AddAsync(Actor.CommandLine, id, Role.Admin, cancel: TestServer.Cancel);
        client.BaseAddress = new(client.BaseAddress, "/api/v1/machines/");
        client.DefaultRequestHeaders.Authorization = new("Bearer", token);
        return client;
    }
}
