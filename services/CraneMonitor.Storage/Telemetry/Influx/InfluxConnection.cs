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
        if (!Uri.TryCreate(settings.Url!.Trim().TrimEnd('/') + "/", UriKind.Absolute, out var url) || url.Scheme is not ("http" or "https") || url.Query != "")
        {
            throw new InputException("The setting Influx:Url is not an HTTP address. Write it as http://localhost:8086.");
        }

        if (string.IsNullOrWhiteSpace(settings.Database))
        {
            throw new InputException("The setting Influx:Database is empty. Name a database, or remove the setting.");
        }

        // Credentials leave the address here, so that no message shows them.
        var server = new UriBuilder(url) { UserName = "", Password = "" }.Uri;
        (_database, _org) = (settings.Database, string.IsNullOrWhiteSpace(settings.Org) ? null : settings.Org);
        _handler = new InfluxHandler(server, _database, string.IsNullOrEmpty(settings.Token) ? Uri.UnescapeDataString(url.UserInfo) : settings.Token);
        _http = new HttpClient(_handler) { BaseAddress = server, Timeout = Timeout };
        _client = new InfluxDBClient(new InfluxDBClientOptions(server.AbsoluteUri) { HttpClient = _http, Timeout = Timeout });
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
    public async Task<T> QueryAsync<T>(HttpMethod method, string statement, Func<JsonElement, T> read, CancellationToken cancel)
    {
        try
        {
            await PrepareAsync(cancel);
            using var response = await SendAsync(method, statement, cancel);
            if (!response.IsSuccessStatusCode)
            {
                throw new InfluxException($"{response.StatusCode}: {await response.Content.ReadAsStringAsync(cancel)}");
            }

            // An answer of 200 can still hold an error, which must not read as "no samples".
            using var answer = await JsonDocument.ParseAsync(await response.Content.ReadAsStreamAsync(cancel), cancellationToken: cancel);
            var result = answer.RootElement.TryGetProperty("results", out var results) ? results[0] : answer.RootElement;
            return result.TryGetProperty("error", out var problem) ? throw new InfluxException(problem.ToString()) : read(result);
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

    private static bool IsFailure(Exception error, CancellationToken cancel) =>
        error is InfluxException or HttpRequestException or IOException or JsonException or TimeoutException
        || (error is OperationCanceledException && !cancel.IsCancellationRequested);

    private IOException Failed(Exception error)
    {
        _prepared = false;
        return new IOException($"InfluxDB at {_http.BaseAddress} failed: {error.Message}", error);
    }

    private async Task<HttpResponseMessage> SendAsync(HttpMethod method, string statement, CancellationToken cancel)
    {
        using var request = new HttpRequestMessage(method, $"query?epoch=ms&db={Uri.EscapeDataString(_database)}&q={Uri.EscapeDataString(statement)}");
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
        var version = ping.Headers.TryGetValues("X-Influxdb-Version", out var values) ? values.First().TrimStart('v') : "";
        if (version == "")
        {
            ping.EnsureSuccessStatusCode();
        }

        _handler.IsVersion1 = version.StartsWith("1.", StringComparison.Ordinal);
        if (_handler.IsVersion1)
        {
            (await SendAsync(HttpMethod.Post, $"CREATE DATABASE \"{_database.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"", cancel)).Dispose();
        }
        else if (version.StartsWith("3.", StringComparison.Ordinal))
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
            if (await _client.GetOrganizationsApi().FindOrganizationsAsync(org: _org, cancellationToken: cancel) is [var only])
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
            throw new InfluxException("the organization cannot be told from the token. Check Influx:Token, and set Influx:Org.");
        }
    }
}
