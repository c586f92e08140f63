using CraneMonitor.Storage.Cluster;

namespace CraneMonitor.Ingest.Journal;

/// <summary>Holds this process's even part of the shares. It takes those of a process that has gone, and leaves some to one that has come.</summary>
internal sealed class ShareKeeper(PostgresTurns turns) : IAsyncDisposable
{
    public const string Group = "ingest";

    private readonly SortedDictionary<int, Turn> _held = [];

    public int[] Held => [.. _held.Keys];

    /// <summary>They are all held on one connection, and so are lost together.</summary>
    public CancellationToken Lost => _held.Count == 0 ? CancellationToken.None : _held.Values.First().Lost;

    /// <param name="stopWork">Called before any change, since nobody may work on a share that another has.</param>
    public async Task BalanceAsync(Func<Task> stopWork, CancellationToken cancel)
    {
        await KeepAsync(Lost.IsCancellationRequested ? 0 : _held.Count, stopWork);
        await turns.JoinAsync(Group, cancel);
        var members = Math.Max(1, await turns.CountAsync(Group, cancel));
        var part = (ShareRule.Count + members - 1) / members;
        await KeepAsync(part, stopWork);
        foreach (var share in ShareRule.All.Except(Held).TakeWhile(_ => _held.Count < part))
        {
            if (await turns.TryTakeAsync(FormattableString.Invariant($"share {share}"), cancel) is { } turn)
            {
                await KeepAsync(Lost.IsCancellationRequested ? 0 : _held.Count, stopWork);
                _held[share] = turn;
                await stopWork();
            }
        }
    }

    public async ValueTask DisposeAsync() => await KeepAsync(0, () => Task.CompletedTask);

    private async Task KeepAsync(int count, Func<Task> stopWork)
    {
        foreach (var (share, turn) in _held.Skip(count).ToList())
        {
            await stopWork();
            _held.Remove(share);
            await turn.DisposeAsync();
        }
    }
}
