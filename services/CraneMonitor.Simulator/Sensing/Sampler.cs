using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Faults;
using CraneMonitor.Simulator.Planning;

namespace CraneMonitor.Simulator.Sensing;

/// <summary>Chooses when a motion is sampled in one hour, and takes those samples in turn.</summary>
internal sealed class Sampler
{
    public const long LivePeriodMs = 100;

    private const long LiveHeartbeatMs = 30_000;
    private const long SparseHeartbeatMs = 240_000;
    private const int PeakSearchSamples = 7;
    private const double HeavyRampSeconds = 0.5;
    private const double HeavyAcceleration = 0.25;

    private readonly Sensors _sensors;
    private readonly HourPlan _plan;
    private readonly Track _track;
    private readonly FaultEffect[] _faults;
    private readonly LoadSwing? _swing;
    private readonly bool _live;
    private readonly bool _polled;

    // Between two heartbeats, or two polls.
    private readonly long _routineMs;
    private readonly List<long> _times = [];
    private readonly HashSet<long> _peaks = [];
    private int _next;

    /// <param name="from">Earlier samples are passed over.</param>
    public Sampler(Sensors sensors, FaultEffect[] faults, HourPlan plan, Density density, long from)
    {
        _sensors = sensors;
        _faults = faults;
        _plan = plan;
        _track = plan.Tracks[sensors.Axis.Index];
        _polled = sensors.Variations.PollHz is not null;
        _live = _polled || density == Density.Live;
        _routineMs = sensors.Variations.PollPeriodMs ?? HeartbeatMs();
        if (_live && SendsLoad && sensors.Variations.Swing > 0)
        {
            _swing = new LoadSwing(plan, _track, sensors.Variations.Swing, sensors.Dice.For("swing"));
        }

        plan.Powered.ForEach(spell => AddEvery(_routineMs, spell.Start, spell.End));
        var routine = _times.Count;
        if (!_polled)
        {
            AddChanges();
        }

        _times.AddRange(faults.SelectMany(fault => fault.Events).Where(plan.Hour.Contains));
        if (_times.Count > routine)
        {
            _times.Sort();
        }

        SkipTo(from);
    }

    public long NextTime { get; private set; }

    private bool SendsLoad => _sensors.Has(SignalSet.Load | SignalSet.Force);

    /// <summary>What sound sensors read at any instant of the plan's hour.</summary>
    public static Sample ReadingAt(Sensors sensors, HourPlan plan, long time)
    {
        var sampler = new Sampler(sensors, [], plan, Density.Live, time);
        return sensors.Read(time, sampler.StateAt(time), Switch.NotSent);
    }

    /// <returns>False if a fault keeps it from being sent.</returns>
    public bool TryTake(out Sample sample)
    {
        var time = NextTime;
        SkipTo(time + 1);
        var state = StateAt(time);
        sample = _sensors.Read(time, state, PowerAt(time));
        foreach (var fault in _faults)
        {
            if (fault.Apply(new Moment(time, _track, state, time % _routineMs == 0), sample) is not { } changed)
            {
                return false;
            }

            sample = changed;
        }

        return true;
    }

    // Live heartbeats fall on the sparse ones too, so no gap opens where one density takes over from the other.
    private long HeartbeatMs()
    {
        var longest = _sensors.Motion.Rules.GapMs * 4 / 5;
        if (longest < SparseHeartbeatMs)
        {
            return Math.Min(LiveHeartbeatMs, longest);
        }

        return _live ? LiveHeartbeatMs : SparseHeartbeatMs;
    }

    private AxisState StateAt(long time)
    {
        var run = _track.RunAt(time) is >= 0 and var index ? _track.Runs[index] : null;
        var (position, speed) = run?.At(time) ?? (_track.Origin, 0);
        if (!_live && time >= run?.Start && time < run.Stop)
        {
            // A reader holds each value until the next, so a sparse speed is the mean up to there.
            speed = (run.At(NextTime).Position - position) * 1000 / (NextTime - time);
        }

        var (load, acceleration) = SendsLoad ? LoadAt(time, run) : (0, 0);
        return new AxisState(
            position,
            speed,
            load,
            acceleration,
            BrakeClosed: run is null || time >= run.Close,
            Estop: time >= run?.Close && time < run.Close + run.EmergencyMs
        );
    }

    private (double Load, double Acceleration) LoadAt(long time, Run? run)
    {
        var change = _track.LoadAt(time);
        if (_live || _peaks.Contains(time))
        {
            return (change.At(time) * (_swing?.FactorAt(time) ?? 1), RopeDynamics.Acceleration(_track, time));
        }

        var load = time < change.Middle ? change.From : change.To;
        return (load, run is not null && HasHeavyRamps(run) ? run.AccelerationAt(time) : 0);
    }

    // A gateway that polls tells of its power with the first and the last poll.
    private Switch PowerAt(long time)
    {
        var within = _polled ? _routineMs : 1;
        foreach (var spell in _plan.Powered)
        {
            if (time >= spell.Start && time < spell.Start + within)
            {
                return Switch.On;
            }

            if (time < spell.End && time >= spell.End - within && _plan.PowerOffs.Contains(spell.End - 1))
            {
                return Switch.Off;
            }
        }

        return Switch.NotSent;
    }

    private void SkipTo(long time)
    {
        while (_next < _times.Count && _times[_next] < time)
        {
            _next++;
        }

        NextTime = _next < _times.Count ? _times[_next] : long.MaxValue;
    }

    private void AddChanges()
    {
        _times.AddRange(_plan.PowerOffs);
        _times.AddRange(_plan.Powered.Select(spell => spell.Start));
        _track.Runs.ForEach(AddRun);
        _track.Loads.ForEach(AddLoadChange);
        _times.AddRange(_faults.SelectMany(fault => fault.ChangesIn(_plan)));
        foreach (var swinging in _swing?.Spells ?? [])
        {
            _times.AddRange(_plan.Powered.SelectMany(spell => Grid.Within(spell.Overlap(swinging), LivePeriodMs)));
        }
    }

    private void AddRun(Run run)
    {
        _times.Add(run.Stop);
        if (_sensors.Has(SignalSet.Brake))
        {
            _times.AddRange(run.Open, run.Close);
        }

        if (_sensors.Has(SignalSet.Speed) || !_sensors.Has(SignalSet.Brake))
        {
            _times.Add(run.Start);
        }

        if (run.EmergencyMs > 0)
        {
            _times.AddRange(run.Close, run.Close + run.EmergencyMs);
        }

        if (_live)
        {
            AddEvery(LivePeriodMs, run.Open, run.Stop + (SendsLoad ? RopeDynamics.SettleMs : 5 * LivePeriodMs));
            return;
        }

        if (HasHeavyRamps(run))
        {
            _times.AddRange(run.Start, run.UpToSpeed, run.Slows);
        }

        if (SendsLoad && _track.LoadAt(run.Stop).To > 0)
        {
            AddPeak(run);
        }
    }

    // A fast hoist always pulls hardest on the same stretch of rope, near its lowest stop, and that stretch decides the life.
    private bool HasHeavyRamps(Run run) =>
        SendsLoad && run.RampUp >= HeavyRampSeconds && _track.Axis.Acceleration >= HeavyAcceleration;

    // Stress ranges and the highest load depend on the first crest after the jerk that pulls the rope tight.
    private void AddPeak(Run run)
    {
        var jerk = Grid.Ceiling(run.Peak > 0 ? run.Start : run.Slows, LivePeriodMs);
        var (peak, highest) = (jerk, double.MinValue);
        for (var time = jerk; time < jerk + PeakSearchSamples * LivePeriodMs; time += LivePeriodMs)
        {
            var acceleration = RopeDynamics.Acceleration(_track, time);
            (peak, highest) = acceleration > highest ? (time, acceleration) : (peak, highest);
        }

        _peaks.Add(peak);
        _times.AddRange(peak, peak + LivePeriodMs);
    }

    private void AddLoadChange(LoadChange change)
    {
        if (_live)
        {
            AddEvery(LivePeriodMs, change.Start, change.End + LivePeriodMs);
        }
        else if (SendsLoad)
        {
            _times.Add(change.Middle);
        }
    }

    private void AddEvery(long period, long from, long to)
    {
        for (var time = Grid.Ceiling(from, period); time < to; time += period)
        {
            _times.Add(time);
        }
    }
}
