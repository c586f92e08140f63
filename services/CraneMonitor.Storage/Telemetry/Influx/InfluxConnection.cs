using System.Net.Http.Json;
using System.Text.Json;
using CraneMonitor.Life;
using InfluxDB.Client;
using InfluxDB.Client.Api.Domain;
using InfluxDB.Client.Core.Exceptions;

namespace CraneMonitor.Storage.Telemetry.Influx;

/// <summary>
/// One database on InfluxDB 1.x, 2.x or 3. The first request, and the first after a failure, finds out which it is and creates the database.
/// Writes go through InfluxDB.Client. Reads are InfluxQL, the one query language that all three have.
/// </summary>
internal sealed class InfluxConnection : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(60);

    private readonly string _database;
    private readonly InfluxHandler _handler;
    private readonly HttpClient _http;
    private readonly InfluxDBClient _client;
    private string? _org;
    private volatile bool _prepared;

    public InfluxConnection(InfluxSettings settings)
    {
        if (
            !Uri.TryCreate(settings.Url!.Trim().TrimEnd('/') + "/", UriKind.Absolute, out var url)
            || url.Scheme is not ("http" or "https")
            || url.Query != ""
        )
        {
            throw new InputException(
                "The setting Influx:Url is not an HTTP address. Write it as http://localhost:8086."
            );
        }

        if (string.IsNullOrWhiteSpace(settings.Database))
        {
            throw new InputException("The setting Influx:Database is empty. Name a database, or remove the setting.");
        }

        // Credentials leave the address here, so that no message shows them.
        var server = new UriBuilder(url) { UserName = "", Password = "" }.Uri;
        (_database, _org) = (settings.Database, string.IsNullOrWhiteSpace(settings.Org) ? null : settings.Org);
        _handler = new InfluxHandler(
            server,
            _database,
            string.IsNullOrEmpty(settings.Token) ? Uri.UnescapeDataString(url.UserInfo) : settings.Token
        );
        _http = new HttpClient(_handler) { BaseAddress = server, Timeout = Timeout };
        _client = new InfluxDBClient(
            new InfluxDBClientOptions(server.AbsoluteUri) { HttpClient = _http, Timeout = Timeout }
        );
    }

    public async Task WriteAsync(string lines, CancellationToken cancel)
    {
        try
        {
            await PrepareAsync(cancel);
            await _client.GetWriteApiAsync().WriteRecordAsync(lines, WritePrecision.Ms, _database, _org ?? "-", cancel);
        }
        catch (HttpException error) when (_prepared && error.Status is 400 or 422)
        {
            throw new TelemetryRefusedException($"InfluxDB refused it: {error.Message}", error);
        }
        catch (Exception error) when (IsFailure(error, cancel))
        {
            throw Failed(error);
        }
    }

    /// <summary>Runs one statement, and hands its result to <paramref name="read"/>.</summary>
    public async Task<T> QueryAsync<T>(
        HttpMethod method,
        string statement,
        Func<JsonElement, T> read,
        CancellationToken cancel
    )
    {
        try
        {
            await PrepareAsync(cancel);
            using var response = await SendAsync(method, statement, cancel);
            await RequireSuccessAsync(response, cancel);

            // An answer of 200 can still hold an error, which must not read as "no samples".
            using var answer = await JsonDocument.ParseAsync(
                await response.Content.ReadAsStreamAsync(cancel),
                cancellationToken: cancel
            );
            var result = ResultOf(answer.RootElement);
            return result.TryGetProperty("error", out var problem)
                ? throw new InfluxException(problem.ToString())
                : read(result);
        }
        catch (Exception error) when (IsFailure(error, cancel))
        {
            throw Failed(error);
        }
    }

    /// <summary>The server's major version.</summary>
    public async Task<int> VersionAsync(CancellationToken cancel)
    {
        try
        {
            await PrepareAsync(cancel);
            return _handler.Version;
        }
        catch (Exception error) when (IsFailure(error, cancel))
        {
            throw Failed(error);
        }
    }

    /// <summary>For 2.x, where InfluxQL's DELETE can fail for want of a default retention policy. The range is half-open, in milliseconds.</summary>
    public async Task DeleteFromBucketAsync(string predicate, long from, long to, CancellationToken cancel)
    {
        try
        {
            // The stop lies between two milliseconds, so it does not matter whether the server includes it.
            var range = new
            {
                start = DateTime.UnixEpoch.AddTicks(from * TimeSpan.TicksPerMillisecond),
                stop = DateTime.UnixEpoch.AddTicks((to * TimeSpan.TicksPerMillisecond) - 1),
                predicate,
            };
            using var response = await _http.PostAsJsonAsync(
                $"api/v2/delete?org={Uri.EscapeDataString(_org ?? "")}&bucket={Uri.EscapeDataString(_database)}",
                range,
                cancel
            );
            await RequireSuccessAsync(response, cancel);
        }
        catch (Exception error) when (IsFailure(error, cancel))
        {
            throw Failed(error);
        }
    }

    /// <summary>Zero is for ever. Null if the server cannot be asked, or will not tell this account.</summary>
    public async Task<TimeSpan?> RetentionAsync(CancellationToken cancel)
    {
        var version = await VersionAsync(cancel);
        if (version == 3)
        {
            return null;
        }

        try
        {
            var buckets =
                $"api/v2/buckets?org={Uri.EscapeDataString(_org ?? "")}&name={Uri.EscapeDataString(_database)}";
            using var response =
                version == 1
                    ? await SendAsync(HttpMethod.Get, "SHOW RETENTION POLICIES", cancel)
                    : await _http.GetAsync(buckets, cancel);
            if ((int)response.StatusCode is >= 400 and < 500)
            {
                return null;
            }

            await RequireSuccessAsync(response, cancel);
            var answer = await response.Content.ReadFromJsonAsync<JsonElement>(cancel);
            return version == 1 ? InfluxRetention.OfPolicies(ResultOf(answer)) : InfluxRetention.OfBuckets(answer);
        }
        catch (Exception error) when (IsFailure(error, cancel))
        {
            throw Failed(error);
        }
    }

    public void Dispose()
    {
        _client.Dispose();
        _http.Dispose();
    }

    private static JsonElement ResultOf(JsonElement answer) =>
        answer.TryGetProperty("results", out var results) && results.GetArrayLength() > 0 ? results[0] : answer;

    private static bool IsFailure(Exception error, CancellationToken cancel) =>
        error is InfluxException or HttpRequestException or IOException or JsonException or TimeoutException
        || (error is OperationCanceledException && !cancel.IsCancellationRequested);

    private static async Task RequireSuccessAsync(HttpResponseMessage response, CancellationToken cancel)
    {
        if (!response.IsSuccessStatusCode)
        {
            throw new InfluxException($"{response.StatusCode}: {await response.Content.ReadAsStringAsync(cancel)}");
        }
    }

    private static async Task<int> VersionOfAsync(HttpResponseMessage ping, CancellationToken cancel)
    {
        string Header(string name) => ping.Headers.TryGetValues(name, out var values) ? values.First() : "";

        // The ledger reads a sample once, soon after its write, and would miss one that is not there yet.
        if (Header("X-Influxdb-Build").StartsWith("cloud", StringComparison.OrdinalIgnoreCase))
        {
            throw new InfluxException(
                "it answers as InfluxDB Cloud, which may acknowledge samples before they can be read. Use a server of your own: 1.x, 2.7 or later, or 3."
            );
        }

        var version = Header("X-Influxdb-Version").TrimStart('v');
        if (version == "")
        {
            // Early builds of 3 give it in the body alone.
            await RequireSuccessAsync(ping, cancel);
            version = (await ping.Content.ReadAsStringAsync(cancel)).Contains(
                "\"version\":\"3.",
                StringComparison.Ordinal
            )
                ? "3."
                : "";
        }

        return version switch
        {
            ['1', '.', ..] => 1,
            ['3', '.', ..] => 3,
            _ => 2,
        };
    }

    private IOException Failed(Exception error)
    {
        _prepared = false;
        return new IOException($"InfluxDB at {_http.BaseAddress} failed: {error.Message}", error);
    }

    private async Task<HttpResponseMessage> SendAsync(HttpMethod method, string statement, CancellationToken cancel)
    {
        using var request = new HttpRequestMessage(
            method,
            $"query?epoch=ms&db={Uri.EscapeDataString(_database)}&q={Uri.EscapeDataString(statement)}"
        );
        return await _http.SendAsync(request, cancel);
    }

    // An account may lack the right to create, so a refusal passes: the request that follows fails if the database is really missing.
    private async Task PrepareAsync(CancellationToken cancel)
    {
        if (_prepared)
        {
            return;
        }

        using var ping = await _http.GetAsync("ping", cancel);
        _handler.Version = await VersionOfAsync(ping, cancel);
        if (_handler.Version == 1)
        {
            (
                await SendAsync(
                    HttpMethod.Post,
                    $"CREATE DATABASE \"{_database.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"",
                    cancel
                )
            ).Dispose();
        }
        else if (_handler.Version == 3)
        {
            (await _http.PostAsJsonAsync("api/v3/configure/database", new { db = _database }, cancel)).Dispose();
        }
        else
        {
            await CreateBucketAsync(cancel);
        }

        _prepared = true;
    }

    private async Task CreateBucketAsync(CancellationToken cancel)
    {
        try
        {
            if (
                await _client.GetOrganizationsApi().FindOrganizationsAsync(org: _org, cancellationToken: cancel)
                is [var only]
            )
            {
                _org = only.Name;
                await _client.GetBucketsApi().CreateBucketAsync(_database, only, cancel);
            }
        }
        catch (HttpException error) when (error.Status is >= 400 and < 500)
        {
            // It exists (422), or the token may not create it.
        }

        if (_org is null)
        {
            throw new InfluxException(
                "the organization cannot be told from the token. Check Influx:Token, and set Influx:Org."
            );
        }
    }
}
