namespace CraneMonitor.Life.Telemetry;

/// <summary>
/// Gives one motion's samples from one message or file distinct times. Those with one timestamp merge where they
/// agree. Where they differ, as under a coarse clock, each is kept a millisecond after the one before.
/// </summary>
public sealed class SameTimeMerger
{
    private Sample _held;
    private bool _holding;

    /// <summary>How many samples were moved to a later millisecond.</summary>
    public long Shifted { get; private set; }

    /// <summary>Takes the next sample in time order. True when that completes the one before it.</summary>
    public bool Push(in Sample sample, out Sample completed)
    {
        completed = _held;
        if (!_holding || sample.Time > _held.Time)
        {
            var wasHolding = _holding;
            (_held, _holding) = (sample, true);
            return wasHolding;
        }

        if (!_held.ConflictsWith(sample))
        {
            _held = _held.Merge(sample);
            return false;
        }

        _held = sample with { Time = _held.Time + 1 };
        Shifted++;
        return true;
    }

    /// <summary>Gives up the last sample, if there is one.</summary>
    public bool Flush(out Sample completed)
    {
        completed = _held;
        var wasHolding = _holding;
        _holding = false;
        return wasHolding;
    }
}
