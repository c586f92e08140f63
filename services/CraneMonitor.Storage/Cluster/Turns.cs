namespace CraneMonitor.Storage.Cluster;

/// <summary>The right to do something that only one process may do at a time. Dispose it to give it up.</summary>
public sealed class Turn(Func<ValueTask> release, CancellationToken lost) : IAsyncDisposable
{
    private readonly List<CancellationTokenSource> _bound = [];

    /// <summary>Cancelled when another process may have been given it.</summary>
    public CancellationToken Lost => lost;

    /// <summary>The token for work that must end when the turn is lost.</summary>
    public CancellationToken Bound(CancellationToken cancel)
    {
        _bound.Add(CancellationTokenSource.CreateLinkedTokenSource(lost, cancel));
        return _bound[^1].Token;
    }

    public ValueTask DisposeAsync()
    {
        _bound.ForEach(source => source.Dispose());
        return release();
    }
}

/// <summary>Named turns among the processes of one installation. A turn ends with its process, however that ends.</summary>
public abstract class Turns
{
    /// <summary>How often a process asks for a turn that another has.</summary>
    public static readonly TimeSpan AskEvery = TimeSpan.FromSeconds(1);

    /// <summary>Null while somebody has it, also in this process.</summary>
    public abstract Task<Turn?> TryTakeAsync(string name, CancellationToken cancel);

    /// <summary>Runs the work whenever this process has the turn, until stopped. The work must deal with its own failures.</summary>
    public async Task LeadAsync(string name, Func<CancellationToken, Task> work, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            if (await TakeUnlessDownAsync(name, stop) is { } turn)
            {
                await using (turn)
                {
                    var leading = turn.Bound(stop);
                    try
                    {
                        await work(leading);
                    }
                    catch (Exception) when (leading.IsCancellationRequested)
                    {
                        // Cut short. Whoever leads next begins again.
                    }
                }
            }

            await Task.Delay(AskEvery, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    // An outage of the database is reported by everything else that uses it.
    private async Task<Turn?> TakeUnlessDownAsync(string name, CancellationToken stop)
    {
        try
        {
            return await TryTakeAsync(name, stop);
        }
        catch (Exception)
        {
            return null;
        }
    }
}
