using System.Text.Json;

namespace CraneMonitor.Testing;

/// <summary>InfluxDB 1.x. Tests that share one keep apart by <see cref="NewDatabaseName"/>.</summary>
public sealed class InfluxServer : ServerProcess
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    public string Url => $"http://127.0.0.1:{Port}";

    /// <summary>More lines for the configuration's <c>[http]</c> section, from the next start.</summary>
    public string HttpSettings { get; set; } = "";

    protected override string ReadyText => "Listening for signals";

    public static string NewDatabaseName() => $"test_{Guid.NewGuid():N}";

    /// <summary>Runs InfluxQL without the product's code, and gives the statement's result. Times are in milliseconds.</summary>
    public async Task<JsonElement> QueryAsync(string database, string statement)
    {
        using var form = new FormUrlEncodedContent([new("db", database), new("q", statement), new("epoch", "ms")]);
        using var response = await Http.PostAsync($"{Url}/query", form);
        return JsonElement
            .Parse(await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync())
            .GetProperty("results")[0];
    }

    protected override string[] Prepare() =>
        [
            "influxd",
            "run",
            "-config",
            Folder.Write(
                "influxdb.conf",
                $"""
                reporting-disabled = true
                reporting-enabled = false
                bind-address = "127.0.0.1:{FreePort.Next()}"
                [meta]
                dir = "{Folder["meta"]}"
                [data]
                dir = "{Folder["data"]}"
                wal-dir = "{Folder["wal"]}"
                query-log-enabled = false
                [monitor]
                store-enabled = false
                [http]
                bind-address = "127.0.0.1:{Port}"
                log-enabled = false
                {HttpSettings}
                """
            ),
        ];
}
