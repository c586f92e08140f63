using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;

namespace CraneMonitor.Testing;

/// <summary><c>serve</c> or <c>demo</c>, with a data folder and ports of its own that outlast a restart.</summary>
public sealed partial class RunningProduct(string command = "serve") : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _log = [];
    private Process? _process;

    public TempFolder Data { get; } = new();

    public Dictionary<string, string> Environment { get; } = [];

    /// <summary>The path of an installed copy, to run in place of the checkout's.</summary>
    public string? Installed { get; init; }

    public int HttpPort { get; } = FreePort.Next();

    public int MqttPort { get; } = FreePort.Next();

    public string Url => $"http://127.0.0.1:{HttpPort}";

    public HttpClient Http =>
        field ??= new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false })
        {
            BaseAddress = new Uri(Url),
        };

    public string Log => string.Join('\n', _log);

    public Process Process => _process!;

    public RunningProduct WithMachine(string id, string yaml)
    {
        Data.Write($"machines/{id}.yaml", yaml);
        return this;
    }

    /// <summary>Gives the name of its database there.</summary>
    public string Use(InfluxServer influx)
    {
        Environment["CRANEMONITOR_INFLUX__URL"] = influx.Url;
        return Environment["CRANEMONITOR_INFLUX__DATABASE"] = InfluxServer.NewDatabaseName();
    }

    /// <summary>Gives the connection string of its database there.</summary>
    public string Use(PostgresServer postgres) => Environment["CRANEMONITOR_POSTGRES"] = postgres.NewDatabase();

    public async Task StartAsync(params string[] more)
    {
        NeedsServerAttribute.Require("the product as a server");
        var process = _process = Product.Start(
            Environment,
            [command, "--data", Data.Path, "--http-port", $"{HttpPort}", "--mqtt-port", $"{MqttPort}", .. more],
            Installed
        );
        process.OutputDataReceived += (_, line) => _log.Enqueue(line.Data ?? "");
        process.ErrorDataReceived += (_, line) => _log.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        await Eventually.True(
            async () =>
                process.HasExited
                    ? throw new InvalidOperationException($"It ended with {process.ExitCode}:\n{Log}")
                    : await IsReadyAsync(),
            2 * Eventually.Deadline
        );
        await AddLoginsAsync();
    }

    /// <summary>Runs another command on its data folder.</summary>
    public Task<CommandResult> RunAsync(params string[] arguments) =>
        Product.FinishAsync(Product.Start(Environment, [.. arguments, "--data", Data.Path], Installed));

    public async Task<JsonElement> GetAsync(string path) => JsonElement.Parse(await Http.GetStringAsync(path));

    /// <summary>The machine's life document, once it satisfies the condition.</summary>
    public async Task<JsonElement> LifeAsync(string machine, Func<JsonElement, bool>? until = null)
    {
        JsonElement life = default;
        await Eventually.True(async () =>
        {
            life = await GetAsync($"/api/v1/machines/{machine}/life");
            return until?.Invoke(life) ?? true;
        });
        return life;
    }

    public async Task KillAsync()
    {
        using var process = _process;
        _process = null;
        process?.Kill();
        await (process?.WaitForExitAsync() ?? Task.CompletedTask);
    }

    /// <summary>Asks it to end, as a service manager does, and gives its exit code.</summary>
    public async Task<int> StopAsync()
    {
        using var process = _process!;
        _process = null;
        using var signal = Process.Start("/bin/sh", ["-c", $"kill {process.Id}"]);
        await process.WaitForExitAsync().WaitAsync(Eventually.Deadline);
        return process.ExitCode;
    }

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        Http.Dispose();
        Data.Dispose();
    }

    private async Task<bool> IsReadyAsync()
    {
        try
        {
            using var response = await Http.GetAsync("/health/ready");
            return response.IsSuccessStatusCode;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }
}
