using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using CraneMonitor.Access;
using CraneMonitor.Host.Api;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;
using Microsoft.AspNetCore.Routing;

namespace CraneMonitor.Host.Tests;

public class MachineApiTests(TestServer server) : IClassFixture<TestServer>
{
    [Fact]
    public async Task The_OpenAPI_document_lists_every_route_and_asks_for_a_token()
    {
        using var client = await AdminAsync();
        var document = await GetAsync(client, ApiDocument.Path);

        var routes = server
            .Get<EndpointDataSource>()
            .Endpoints.OfType<RouteEndpoint>()
            .Where(route =>
                route.RoutePattern.RawText.StartsWith("/api/", StringComparison.Ordinal)
                && route.RoutePattern.RawText != ApiDocument.Path
            )
            .SelectMany(route =>
                route
                    .Metadata.GetMetadata<HttpMethodMetadata>()
                    .HttpMethods.Select(method =>
                        $"{method} {System.Text.RegularExpressions.Regex.Replace(route.RoutePattern.RawText.TrimEnd('/'), @":\w+|\*", "")}"
                    )
            );
        var listed = document
            .GetProperty("paths")
            .EnumerateObject()
            .SelectMany(path =>
                path.Value.EnumerateObject().Select(method => $"{method.Name.ToUpperInvariant()} {path.Name}")
            );
        Assert.Equal(routes.Order(), listed.Order());
        Assert.Equal(
            "bearer",
            document
                .GetProperty("components")
                .GetProperty("securitySchemes")
                .GetProperty("bearer")
                .GetProperty("scheme")
                .GetString()
        );
        Assert.True(document.GetProperty("security")[0].TryGetProperty("bearer", out _));
    }

    [Fact]
    public async Task Of_two_edits_of_one_revision_only_the_first_is_saved()
    {
        using var client = await AdminAsync();
        var yaml = Examples.Yaml("nameplate-3200");

        Assert.Equal(HttpStatusCode.OK, await PutAsync(yaml, 0));
        Assert.Equal(HttpStatusCode.Conflict, await PutAsync(yaml, 0));
        Assert.Equal(HttpStatusCode.BadRequest, await PutAsync("motions: 3", 1));
        Assert.Equal(
            [HttpStatusCode.OK, HttpStatusCode.Conflict],
            (await Task.WhenAll(PutAsync(yaml + "hall: A", 1), PutAsync(yaml + "hall: B", 1))).Order()
        );

        Assert.Equal(
            2,
            (await GetAsync(client, "/api/v1/machines/new/revisions")).GetProperty("items").GetArrayLength()
        );
        Assert.Equal(
            yaml,
            (await GetAsync(client, "/api/v1/machines/new/definition?revision=1")).GetProperty("yaml").GetString()
        );

        async Task<HttpStatusCode> PutAsync(string text, int basedOn) =>
            (
                await client.PutAsJsonAsync(
                    "/api/v1/machines/new/definition",
                    new { yaml = text, based_on = basedOn },
                    TestServer.Cancel
                )
            ).StatusCode;
    }

    [Fact]
    public async Task History_keeps_a_one_second_peak_at_every_scale_and_breaks_at_a_gap()
    {
        using var client = await AdminAsync();
        var start = DateTimeOffset.UtcNow.AddHours(-5).ToUnixTimeMilliseconds();
        var samples = Enumerable
            .Range(0, 14_400)
            .Where(second => second is < 7200 or >= 10_800)
            .Select(second => new Sample(start + second * 1000L, LoadKg: second == 5003 ? 1400 : 500 + second % 7));
        await server
            .Get<TelemetryRecorder>()
            .RecordAsync([new MotionSeries("crane", "hoist", [.. samples])], TestServer.Cancel);
        await server.Get<LedgerUpdater>().UpdateAsync("crane", TestServer.Cancel);

        // A year's buckets are 15 h wide, so the four hours fall into one or two.
        foreach (
            var (fromS, toS, source, breaks, fewest, most) in new[]
            {
                (-31_536_000, 18_000, "hour-peaks", 0, 1, 2),
                (-60_000, 18_000, "samples", 2, 160, 450),
                (5000, 5010, "samples", 1, 11, 13),
            }
        )
        {
            var history = await GetAsync(
                client,
                $"/api/v1/machines/crane/motions/hoist/history?from={At(fromS)}&to={At(toS)}"
            );
            var loads = history
                .GetProperty("load_kg")
                .EnumerateArray()
                .Select(point => point.GetProperty("value").Deserialize<double?>())
                .ToList();
            Assert.Equal(
                (source, 1400, breaks),
                (history.GetProperty("source").GetString(), loads.Max(), loads.Count(load => load is null))
            );
            Assert.InRange(loads.Count, fewest, most);
        }

        Assert.NotEmpty((await GetAsync(client, "/api/v1/machines/crane/use")).GetProperty("items").EnumerateArray());
        Assert.Equal(
            HttpStatusCode.BadRequest,
            (
                await client.GetAsync(
                    $"/api/v1/machines/crane/motions/hoist/history?from={At(1)}&to={At(0)}",
                    TestServer.Cancel
                )
            ).StatusCode
        );

        string At(int second) =>
            DateTimeOffset.FromUnixTimeMilliseconds(start + second * 1000L).UtcDateTime.ToString("O");
    }

    private static async Task<JsonElement> GetAsync(HttpClient client, string path) =>
        JsonElement.Parse(await client.GetStringAsync(path, TestServer.Cancel));

    private async Task<HttpClient> AdminAsync()
    {
        var client = server.Client();
        client.DefaultRequestHeaders.Authorization = new(
            "Bearer",
            await server.Get<Tokens>().AddAsync(Actor.CommandLine, $"t{Guid.NewGuid():N}", Role.Admin)
        );
        return client;
    }
}
