using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;

namespace CraneMonitor.Ingest.Tests.Sparkplug;

/// <summary>npm's sparkplug-client, as the edge node in tests/edge-node. Its clock stands at the time of the last order.</summary>
internal sealed class NodeProcess : IDisposable
{
    private readonly ConcurrentQueue<string> _lines = [];
    private readonly Process _process;

    public NodeProcess(int port, string password, long time, int load)
    {
        NeedsServerAttribute.Require("node");
        var folder = Path.Combine(Repository.Root, "tests", "edge-node");
        Assert.True(
            Directory.Exists(Path.Combine(folder, "node_modules")),
            "Run 'npm ci' in tests/edge-node first, as tests/run does."
        );
        string[] arguments =
        [
            Path.Combine(folder, "edge-node.js"),
            $"mqtt://127.0.0.1:{port}",
            TestPlant.Login,
            password,
            JsonSerializer.Serialize(new { time, load }),
        ];
        _process = Process.Start(
            new ProcessStartInfo("node", arguments) { RedirectStandardInput = true, RedirectStandardOutput = true }
        );
        _process.OutputDataReceived += (_, line) => _lines.Enqueue(line.Data ?? "");
        _process.BeginOutputReadLine();
    }

    public int Count(string text) => _lines.Count(line => line.Contains(text, StringComparison.Ordinal));

    public async Task OrderAsync(string name, long time, int load)
    {
        var done = Count("done");
        await _process.StandardInput.WriteLineAsync(
            JsonSerializer.Serialize(
                new
                {
                    name,
                    time,
                    load,
                }
            )
        );
        await Eventually.True(() => Count("done") > done);
    }

    public void Kill() => _process.Kill();

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }
}
