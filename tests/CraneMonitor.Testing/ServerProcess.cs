using System.Collections.Concurrent;
using System.Diagnostics;
using Xunit;

namespace CraneMonitor.Testing;

/// <summary>A real server with a port and a folder of its own, which both outlast a stop and a start. Use it as a fixture, or call <see cref="StartAsync"/>.</summary>
public abstract class ServerProcess : IAsyncLifetime
{
    // The shell sends its child the signal that it reads. When the test process dies, the read ends and the child is killed.
    private const string Guard = """
        PATH="$PATH:/usr/sbin:/usr/local/sbin"
        command -v "$1" >/dev/null || { echo "$1 is not installed. tests/run installs it." >&2; exit 127; }
        "$@" >&2 &
        exec 2>/dev/null
        read -r signal
        kill -s "${signal:-KILL}" $!
        wait
        """;

    private readonly ConcurrentQueue<string> _log = [];
    private Process? _guard;

    public int Port { get; } = FreePort.Next();

    /// <summary>What the server has printed since its last start.</summary>
    public string Log => string.Join('\n', _log);

    protected TempFolder Folder { get; } = new();

    /// <summary>What the server prints once it listens.</summary>
    protected abstract string ReadyText { get; }

    protected virtual string StopSignal => "TERM";

    protected virtual string KillSignal => "KILL";

    public async Task StartAsync()
    {
        NeedsServerAttribute.Require(GetType().Name);
        Assert.True(_guard is null, "The server is running already.");
        _log.Clear();
        var ready = new TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously);
        _guard = Process.Start(
            new ProcessStartInfo("/bin/sh", ["-c", Guard, "sh", .. Prepare()])
            {
                RedirectStandardInput = true,
                RedirectStandardError = true,
            }
        )!;
        _guard.ErrorDataReceived += (_, line) =>
        {
            _log.Enqueue(line.Data ?? "");
            if (line.Data?.Contains(ReadyText, StringComparison.Ordinal) != false)
            {
                ready.TrySetResult(line.Data is not null);
            }
        };
        _guard.BeginErrorReadLine();
        await Task.WhenAny(ready.Task, Task.Delay(Eventually.Deadline));
        Assert.True(ready.Task.IsCompleted && await ready.Task, $"{GetType().Name} did not start:\n{Log}");
    }

    /// <summary>Asks the server to end, as a service manager does.</summary>
    public Task StopAsync() => SignalAsync(StopSignal);

    public Task KillAsync() => SignalAsync(KillSignal);

    public async ValueTask InitializeAsync() => await StartAsync();

    public async ValueTask DisposeAsync()
    {
        await KillAsync();
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Writes the server's configuration, and gives its command line.</summary>
    protected abstract string[] Prepare();

    private async Task SignalAsync(string signal)
    {
        using var guard = _guard;
        _guard = null;
        if (guard is { HasExited: false })
        {
            await guard.StandardInput.WriteLineAsync(signal);
            await guard.WaitForExitAsync().WaitAsync(Eventually.Deadline);
        }
    }
}
