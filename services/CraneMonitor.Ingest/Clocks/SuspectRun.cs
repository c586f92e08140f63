using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Clocks;

/// <summary>A new sample that contradicts the store.</summary>
/// <param name="Replaced">The stored sample of its time. Null if it lies between two.</param>
/// <param name="Fit">How it lies between those.</param>
internal sealed record Suspect(Delivery Delivery, Sample Sample, Sample? Replaced, Comparison Fit = default)
{
    /// <summary>The time of the stored sample that it lies on, or before.</summary>
    public long Place => Replaced is null ? Fit.NextStored : Sample.Time;
}

/// <summary>
/// Contradictions that have arrived one after another, each a little later in time. One is a corrected value or a late
/// spike. Only a clock that has gone back gives a run of them.
/// </summary>
internal sealed class SuspectRun
{
    public const long LongestPauseMs = 120_000;

    private const int FewestPlaces = 5;
    private const long ShortestMs = 1000;

    // Values that had one timestamp are stored a millisecond apart, and count as one place.
    private const long ClosestPlacesMs = 40;
    private const int MostSuspects = 1000;

    private readonly List<Suspect> _suspects = [];
    private SignalSet _above;
    private SignalSet _below;

    public IReadOnlyList<Suspect> Suspects => _suspects;

    public bool ShowsClockStep =>
        _suspects[^1].Sample.Time - _suspects[0].Sample.Time >= ShortestMs && Places() >= FewestPlaces;

    public bool Has(long time) => _suspects.Exists(suspect => suspect.Sample.Time == time);

    /// <summary>A signal that jumps from one side to the other is noisy, and no second track.</summary>
    public bool GoesOnWith(Suspect next)
    {
        if (_suspects is not [.., var last])
        {
            return true;
        }

        var step = next.Sample.Time - last.Sample.Time;
        var changesSide = ((next.Fit.Above & _below) | (next.Fit.Below & _above)) != SignalSet.None;
        return step is > -ShortestMs and <= LongestPauseMs && !changesSide && _suspects.Count < MostSuspects;
    }

    /// <summary>A sample fits between the stored ones in a signal that the run contradicts.</summary>
    public bool IsRefutedBy(Comparison fit) => (fit.Compared & (_above | _below)) != SignalSet.None;

    public void Add(Suspect suspect)
    {
        _suspects.Add(suspect);
        _above |= suspect.Fit.Above;
        _below |= suspect.Fit.Below;
    }

    /// <summary>The stored value has come again, as when a coarse clock's messages are all repeated.</summary>
    public void Acquit(Sample repeat)
    {
        if (_suspects.Count > 0)
        {
            _suspects.RemoveAll(suspect => suspect.Sample.Time == repeat.Time && suspect.Sample.ConflictsWith(repeat));
        }
    }

    public void Clear()
    {
        _suspects.Clear();
        _above = SignalSet.None;
        _below = SignalSet.None;
    }

    private int Places()
    {
        var count = 0;
        var last = 0L;
        foreach (var suspect in _suspects)
        {
            if (suspect.Place - last >= ClosestPlacesMs)
            {
                count++;
                last = suspect.Place;
            }
        }

        return count;
    }
}
