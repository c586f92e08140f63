using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Life;

namespace CraneMonitor.Dashboard.Revisions;

internal delegate Task<RevisionChanges> Preview(Action<double> progress, CancellationToken cancel);

/// <summary>The working out of what a revision would change, and the reason that is given for it.</summary>
public sealed class Review : IDisposable
{
    private readonly Action _changed;
    private CancellationTokenSource? _running;
    private bool _wasSent;

    /// <param name="changed">Is called on any thread.</param>
    internal Review(Action changed) => _changed = changed;

    internal bool IsRunning => _running is not null;

    internal int Percent { get; private set; }

    internal RevisionChanges? Result { get; private set; }

    /// <summary>Why the revision cannot be saved.</summary>
    internal string? Refusal { get; private set; }

    /// <summary>Why its changes are not known, as when the telemetry store is down. It can still be saved.</summary>
    internal string? Failure { get; private set; }

    internal bool CanSave => Result is not null || Failure is not null;

    internal bool NeedsReason => Result?.NeedsReason ?? Failure is not null;

    internal string? Reason { get; set; }

    internal bool LacksReason => _wasSent && NeedsReason && string.IsNullOrWhiteSpace(Reason);

    /// <summary>Ends the work that is under way.</summary>
    public void Dispose()
    {
        _running?.Cancel();
        _running = null;
    }

    internal void Clear()
    {
        Dispose();
        Percent = 0;
        Result = null;
        Refusal = null;
        Failure = null;
    }

    /// <summary>Takes the place of any earlier run.</summary>
    internal async Task RunAsync(Preview preview)
    {
        Clear();
        using var run = new CancellationTokenSource();
        var cancel = run.Token;
        _running = run;
        _changed();
        try
        {
            var result = await Task.Run(() => preview(share => Report(share, cancel), cancel), cancel);
            cancel.ThrowIfCancellationRequested();
            Result = result;
        }
        catch (Exception) when (cancel.IsCancellationRequested)
        {
            return;
        }
        catch (InputException refusal)
        {
            Refusal = refusal.Message;
        }
        catch (Exception error)
        {
            Failure = error.Message;
        }

        _running = null;
        _changed();
    }

    /// <exception cref="InputException">Its changes are not known yet.</exception>
    /// <exception cref="OperationCanceledException">It lacks its reason.</exception>
    internal void Check()
    {
        if (!CanSave)
        {
            throw new InputException("Wait until its changes are known.");
        }

        _wasSent = true;
        if (LacksReason)
        {
            // The field says so itself, until something is typed in it.
            _changed();
            throw new OperationCanceledException();
        }
    }

    private void Report(double share, CancellationToken cancel)
    {
        var percent = (int)(100 * share);
        if (percent != Percent && !cancel.IsCancellationRequested)
        {
            Percent = percent;
            _changed();
        }
    }
}
