using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Screening;

/// <summary>What the signals showed through one run, before any of them is corrected.</summary>
internal struct RunSummary : ICarried
{
    public long Start;
    public long End;

    /// <summary>How many intervals between samples it spans.</summary>
    public long Intervals;

    /// <summary>By the position, with its sign.</summary>
    public double Travel;

    /// <summary>By the position, there and back alike.</summary>
    public double Way;

    /// <summary>The same two by the speed signal. NaN if that was missing at any time.</summary>
    public double TravelBySpeed;
    public double WayBySpeed;
    public bool LacksPosition;

    /// <summary>No brake or speed signal showed it, only the position.</summary>
    public bool IsUndriven;

    /// <summary>At rest, just before it. NaN if the load was not known, as are the sums.</summary>
    public double LoadBefore;

    /// <summary>The lowest load that lasted for a while in the rest before it, or NaN.</summary>
    public double LowestAtRest;

    /// <summary>For how long the motion had stood when that load was read.</summary>
    public long RestMs;

    /// <summary>∫ load dt, and ∫ load·t dt from its start.</summary>
    public double LoadSeconds;
    public double LoadMoment;

    /// <summary>How many loads were sent within it, and how many of those were new.</summary>
    public long LoadReadings;
    public long LoadChanges;

    public readonly double Seconds => (End - Start) * 0.001;

    public readonly double MeanLoad => LoadSeconds / Seconds;

    public void Carry(StateCodec state)
    {
        state.Carry(ref Start);
        state.Carry(ref End);
        state.Carry(ref Intervals);
        state.Carry(ref Travel);
        state.Carry(ref Way);
        state.Carry(ref TravelBySpeed);
        state.Carry(ref WayBySpeed);
        state.Carry(ref LacksPosition);
        state.Carry(ref LoadBefore);
        state.Carry(ref LowestAtRest);
        state.Carry(ref RestMs);
        state.Carry(ref IsUndriven);
        state.Carry(ref LoadSeconds);
        state.Carry(ref LoadMoment);
        state.Carry(ref LoadReadings);
        state.Carry(ref LoadChanges);
    }
}
