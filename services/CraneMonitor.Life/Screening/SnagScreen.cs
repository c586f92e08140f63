using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Notes loads far above any test load, and tells a snag from a failed cell. A snag follows an ordinary reading, and is
/// not absurd. One beyond the possible counts as a real load only if it begins in a run and a second reading bears it
/// out.
/// </summary>
internal sealed class SnagScreen(Motion motion, RunSense runs, DoubtLog doubts) : ICarried
{
    // As multiples of the highest possible load. Ropes break at about the first.
    private const double HighestReal = 2;
    private const double HighestSuspected = 4;
    private const double SmallestShareOfRated = 2;
    private const long LongestMs = 60_000;
    private const long JustStoppedMs = 5000;

    private readonly double _smallest = SmallestShareOfRated * motion.RatedLoad + motion.SurgeKg;
    private long _soundAt;
    private long _since;
    private long _readings;
    private bool _beganInRun;
    private double _peak;

    /// <summary>
    /// Takes every load, NaN for a null marker. True for a snag that counts even if it is beyond the possible.
    /// </summary>
    public bool IsRealSnag(double load, ref ScreenedSample sample)
    {
        var times = load / motion.PossibleLoads.Highest;
        if (!(load > _smallest && times <= HighestSuspected))
        {
            _soundAt = load <= _smallest && load >= motion.PossibleLoads.Lowest - motion.DeadMass ? sample.Time : 0;
            _readings = 0;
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
        sample.SnagLoad = times > 1 ? load : 0;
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
