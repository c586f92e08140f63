using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Tells a snag from a failed cell, among loads beyond the possible. A snag follows a sound reading, and is not absurd.
/// It counts as a real load if it begins in a run and a second reading bears it out. Otherwise it is only a doubt.
/// </summary>
internal sealed class SnagScreen(Motion motion, RunSense runs, DoubtLog doubts) : ICarried
{
    // As multiples of the highest possible load. Ropes break at about the first.
    private const double HighestReal = 2;
    private const double HighestSuspected = 4;
    private const long LongestMs = 60_000;
    private const long JustStoppedMs = 5000;

    private long _soundAt;
    private long _since;
    private long _readings;
    private bool _beganInRun;
    private double _peak;

    public void NoteSoundLoad(long time)
    {
        _soundAt = time;
        _readings = 0;
    }

    /// <summary>Takes a load that lies outside the possible. It marks the sample if that may be a snag.</summary>
    public bool IsReal(double load, ref ScreenedSample sample)
    {
        var times = load / motion.PossibleLoads.Highest;
        if (!(times is > 1 and <= HighestSuspected))
        {
            _soundAt = 0;
            return false;
        }

        if (_readings++ == 0)
        {
            _since = sample.Time;
            _peak = 0;
            _beganInRun = sample.BrakeClosed == Switch.Off || sample.Time - runs.RanAt <= JustStoppedMs;
        }

        var followsSoundLoad = _soundAt != 0 && _since - _soundAt <= motion.Rules.GapMs;
        var isBlipAtRest = _readings == 1 && !_beganInRun;
        if (!followsSoundLoad || isBlipAtRest || sample.Time - _since > LongestMs)
        {
            return false;
        }

        _peak = Math.Max(_peak, load);
        doubts.Note(DoubtKind.Snag, _since, sample.Time, _peak);
        sample.SnagLoad = load;
        return _beganInRun && _readings > 1 && times <= HighestReal;
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _soundAt);
        state.Carry(ref _since);
        state.Carry(ref _readings);
        state.Carry(ref _beganInRun);
        state.Carry(ref _peak);
    }
}
