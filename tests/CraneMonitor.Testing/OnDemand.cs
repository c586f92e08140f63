namespace CraneMonitor.Testing;

/// <summary>A fixture for a class in which only some tests need the server. The first of them starts it.</summary>
public sealed class OnDemand<TServer> : IAsyncDisposable
    where TServer : ServerProcess, new()
{
    private Task? _started;

    public TServer Server { get; } = new();

    public Task StartAsync()
    {
        NeedsServerAttribute.Require(typeof(TServer).Name);
        return _started ??= Server.StartAsync();
    }

    public ValueTask DisposeAsync() => Server.DisposeAsync();
}
