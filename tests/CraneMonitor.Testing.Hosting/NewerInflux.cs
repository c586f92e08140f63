using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Testing;

/// <summary>
/// Debian has InfluxDB 1.x only. This front gives it the endpoints that 2.x and 3 document, and the limit of 3 Core on the span of a query.
/// So it tests our side of those versions, and not the servers themselves.
/// </summary>
public sealed partial class NewerInflux(InfluxServer server, string version, string build = "OSS") : IAsyncDisposable
{
    public const string Token = "secret";

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false })
    {
        BaseAddress = new Uri(server.Url),
    };
    private WebApplication _front;

    public string Database { get; } = InfluxServer.NewDatabaseName();

    public string Url => _front.Urls.Single();

    /// <summary>Times in milliseconds that each stand for a file. A query over more than three is refused.</summary>
    public IReadOnlyList<long> Files { get; init; } = [];

    public bool HasVersionHeader { get; init; } = true;

    /// <summary>The bucket's retention on 2.x, where 0 is for ever. Null refuses to tell it.</summary>
    public long? RetentionSeconds { get; init; } = 0;

    public int Queries { get; private set; }

    public async Task StartAsync()
    {
        var isThree = version.StartsWith('3');
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        _front = builder.Build();
        _front.Urls.Add("http://127.0.0.1:0");
        _front.Use(
            (context, next) =>
                context.Request.Headers.Authorization == (isThree ? "Bearer " : "Token ") + Token
                || (!isThree && context.Request.Path == "/ping")
                    ? next()
                    : Results.Unauthorized().ExecuteAsync(context)
        );
        _front.MapGet("/ping", (HttpResponse response) =>
        {
            (response.Headers["X-Influxdb-Version"], response.Headers["X-Influxdb-Build"]) = (
                HasVersionHeader ? version : null,
                build
            );
            return isThree ? Results.Json(new { version }) : Results.NoContent();
        });
        _front.MapPost(isThree ? "/api/v3/configure/database" : "/api/v2/buckets", async () =>
        {
            await server.QueryAsync("", $"CREATE DATABASE {Database}");
            return new { name = Database, retentionRules = Array.Empty<int>() };
        });
        _front.MapPost("/api/v2/write", async (string bucket, string precision, HttpRequest request) =>
            Results.StatusCode(
                (int)
                    (
                        await _http.PostAsync(
                            $"write?db={bucket}&precision={precision}",
                            new StreamContent(request.Body)
                        )
                    ).StatusCode
            )
        );
        _front.MapGet("/query", QueryAsync);
        if (!isThree)
        {
            _front.MapGet("/api/v2/orgs", () =>
                new { orgs = new[] { new { id = "0123456789abcdef", name = "plant" } } }
            );
            var rules = new[] { new { type = "expire", everySeconds = RetentionSeconds } };
            _front.MapGet("/api/v2/buckets", (string name) =>
                RetentionSeconds is null
                    ? Results.StatusCode(StatusCodes.Status403Forbidden)
                    : Results.Json(new { buckets = new[] { new { name, retentionRules = rules } } })
            );
            _front.MapPost("/api/v2/delete", async (string org, string bucket, JsonElement range) =>
            {
                var machine = Predicate().Match(range.Text("predicate")).Groups[1];
                await server.QueryAsync(
                    bucket,
                    $"DELETE FROM crane WHERE machine = '{machine}' AND time >= '{range.Text("start")}' AND time <= '{range.Text("stop")}'"
                );
                return org == "plant" ? Results.NoContent() : Results.NotFound();
            });
        }

        await _front.StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await _front.DisposeAsync();
        _http.Dispose();
    }

    private async Task<IResult> QueryAsync(string q, HttpRequest request)
    {
        Queries++;
        var range = Nanoseconds()
            .Matches(q)
            .Select(match => long.Parse(match.Value, CultureInfo.InvariantCulture) / 1_000_000)
            .ToList();
        return Files.Count(time => time >= range[0] && time < range[1]) > 3
            ? Results.Text("Query would scan 433 Parquet files, exceeding the file limit.", statusCode: 500)
            : Results.Text(await _http.GetStringAsync($"query{request.QueryString}"));
    }

    [GeneratedRegex(@"(?<=time [<>]=? )\d+")]
    private static partial Regex Nanoseconds();

    [GeneratedRegex("^_measurement=\"crane\" AND machine=\"(.+)\"$")]
    private static partial Regex Predicate();
}
