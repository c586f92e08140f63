using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Screening;

/// <summary>Runs in a row that all point to one fault.</summary>
internal struct Streak : ICarried
{
    private int _count;
    private long _since;
    private double _seconds;

    public readonly int Count => _count;

    /// <summary>The start of its first run.</summary>
    public readonly long Since => _since;

    /// <summary>Of running.</summary>
    public readonly double Seconds => _seconds;

    public void Add(in RunSummary run)
    {
        _since = _count == 0 ? run.Start : _since;
        _count++;
        _seconds += run.Seconds;
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _count);
        state.Carry(ref _since);
        state.Carry(ref _seconds);
    }
}
