using System.Globalization;
using System.Text.RegularExpressions;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry.Influx;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using static CraneMonitor.Storage.Tests.TestStorage;

namespace CraneMonitor.Storage.Tests.Telemetry;

/// <summary>
/// Debian has InfluxDB 1.x only. A front gives it the endpoints of 2.x and 3, and the limit of 3 Core on the span of a query,
/// so this tests our side of those versions, and not the servers themselves.
/// </summary>
public sealed partial class NewerInfluxTests(InfluxServer server) : IClassFixture<InfluxServer>
{
    private static readonly Sample[] Daily = [.. Enumerable.Range(0, 20).Select(day => new Sample(SensorData.Start + (day * 86_400_000L), LoadKg: day))];

    [Theory]
    [InlineData("v2.7.11", "/api/v2/buckets")]
    [InlineData("3.2.1", "/api/v3/configure/database")]
    public async Task The_database_is_created_and_a_long_range_is_read_in_windows(string version, string createPath)
    {
        var database = InfluxServer.NewDatabaseName();
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(server.Url) };
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        await using var front = builder.Build();
        var queries = 0;
        front.Urls.Add("http://127.0.0.1:0");
        front.Use((context, next) => context.Request.Headers.Authorization == "Token secret" ? next() : Results.Unauthorized().ExecuteAsync(context));
        front.MapGet("/ping", (HttpResponse response) => { response.Headers["X-Influxdb-Version"] = version; });
        front.MapGet("/api/v2/orgs", () => new { orgs = new[] { new { id = "0123456789abcdef", name = "plant" } } });
        front.MapPost(createPath, async () =>
        {
            await server.QueryAsync("", $"CREATE DATABASE {database}");
            return new { name = database, retentionRules = Array.Empty<int>() };
        });
        front.MapPost("/api/v2/write", async (string bucket, string precision, HttpRequest request) =>
            Results.StatusCode((int)(await http.PostAsync($"write?db={bucket}&precision={precision}", new StreamContent(request.Body))).StatusCode));
        front.MapGet("/query", async (string q, HttpRequest request) =>
        {
            queries++;
            var range = Nanoseconds().Matches(q).Select(match => long.Parse(match.Value, CultureInfo.InvariantCulture) / 1_000_000).ToList();
            return Daily.Count(sample => sample.Time >= range[0] && sample.Time < range[1]) > 3
                ? Results.Text("Query would exceed file limit of 432 parquet files.", statusCode: 500)
                : Results.Text(await http.GetStringAsync($"query{request.QueryString}"));
        });
        await front.StartAsync(Cancel);
        using var store = new InfluxStore(new() { Url = front.Urls.Single(), Database = database, Token = "secret" });

        await store.WriteAsync([new("a", "hoist", Daily)], Cancel);
        var read = await store.ReadAsync("a", ["hoist"], 0, long.MaxValue, Cancel).SelectMany(batch => batch).ToListAsync(Cancel);

        Assert.Equal(Daily, read.Select(each => each.Sample));
        Assert.InRange(queries, 7, 100);
    }

    [GeneratedRegex(@"(?<=time [<>]=? )\d+")]
    private static partial Regex Nanoseconds();
}
