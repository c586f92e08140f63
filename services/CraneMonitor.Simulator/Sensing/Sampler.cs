using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Planning;

namespace CraneMonitor.Simulator.Sensing;

/// <summary>Chooses when a motion is sampled in one hour, and takes those samples in turn.</summary>
internal sealed class Sampler
{
    private const long LivePeriodMs = 100;
    private const long LiveHeartbeatMs = 30_000;
    private const long SparseHeartbeatMs = 240_000;
    private const int PeakSearchSamples = 7;
    private const double HeavyRampSeconds = 0.5;
    private const double HeavyAcceleration = 0.25;

    private readonly Sensors _sensors;
    private readonly HourPlan _plan;
    private readonly Track _track;
    private readonly bool _live;
    private readonly long _heartbeatMs;
    private readonly List<long> _times = [];
    private readonly HashSet<long> _peaks = [];
    private int _next;

    /// <param name="from">Earlier samples are passed over.</param>
    public Sampler(Sensors sensors, HourPlan plan, Density density, long from)
    {
        (_sensors, _plan, _track, _live) = (sensors, plan, plan.Tracks[sensors.Axis.Index], density == Density.Live);

        // Live heartbeats fall on the sparse ones too, so no gap opens where one density takes over from the other.
        var longest = sensors.Motion.Rules.GapMs * 4 / 5;
        _heartbeatMs =
            longest < SparseHeartbeatMs ? Math.Min(LiveHeartbeatMs, longest)
            : _live ? LiveHeartbeatMs
            : SparseHeartbeatMs;
        _times.AddRange(plan.PowerOffs);
        foreach (var spell in plan.Powered)
        {
            _times.Add(spell.Start);
            AddEvery(_heartbeatMs, spell.Start, spell.End);
        }

        _track.Runs.ForEach(AddRun);
        _track.Loads.ForEach(AddLoadChange);
        _times.Sort();
        SkipTo(from);
    }

    public long NextTime => _next < _times.Count ? _times[_next] : long.MaxValue;

    private bool SendsLoad => _sensors.Has(SignalSet.Load | SignalSet.Force);

    public Sample Take()
    {
        var time = NextTime;
        SkipTo(time + 1);
        var run = _track.RunAt(time) is >= 0 and var index ? _track.Runs[index] : null;
        var (position, speed) = run?.At(time) ?? (_track.Origin, 0);
        if (!_live && time >= run?.Start && time < run.Stop)
        {
            // A reader holds each value until the next, so a sparse speed is the mean up to there.
            speed = (run.At(NextTime).Position - position) * 1000 / (NextTime - time);
        }

        var change = _track.LoadAt(time);
        var exact = SendsLoad && (_live || _peaks.Contains(time));
        var state = new AxisState(
            position,
            speed,
            exact ? change.At(time)
                : time < change.Middle ? change.From
                : change.To,
            exact ? RopeDynamics.Acceleration(_track, time)
                : run is not null && HasHeavyRamps(run) ? run.AccelerationAt(time)
                : 0,
            BrakeClosed: run is null || time >= run.Close,
            Estop: time >= run?.Close && time < run.Close + run.EmergencyMs
        );
        return _sensors.Read(time, state, PowerAt(time));
    }

    private Switch PowerAt(long time)
    {
        foreach (var spell in _plan.Powered)
        {
            if (time == spell.Start || (time == spell.End - 1 && _plan.PowerOffs.Contains(time)))
            {
                return time == spell.Start ? Switch.On : Switch.Off;
            }
        }

        return Switch.NotSent;
    }

    private void SkipTo(long time)
    {
        while (NextTime < time)
        {
            _next++;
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
