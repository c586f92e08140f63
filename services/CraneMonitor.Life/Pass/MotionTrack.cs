using System.Runtime.CompilerServices;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Signals;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Pass;

/// <summary>One motion's way from samples to steps: screen, hold, path, runs, frozen load, and out to its parts.</summary>
internal sealed class MotionTrack : ICarried
{
    private readonly Motion _motion;
    private readonly (long From, long To, double Factor)[] _corrections;
    private readonly Coverage _coverage;
    private readonly MotionTally _tally;
    private readonly StepOutlet _outlet;
    private readonly FrozenLoadGuard _frozenLoad;
    private readonly RunDetector _runs;
    private readonly PathTracker _path;
    private readonly SignalHold _hold;
    private readonly FaultScreen _screen;
    private readonly Cruise _cruise;

    // Held until time moves on, because more signals with its timestamp may follow.
    private Sample _newest;
    private bool _holdsNewest;
    private long _samples;
    private bool _settled = true;
    private long _resumedAt;

    /// <param name="own">The parts that depend on this motion alone.</param>
    public MotionTrack(
        Machine machine,
        Motion motion,
        TimeZoneInfo zone,
        ServiceHistory history,
        IEnumerable<Wear> own,
        StepJoiner[] shared
    )
    {
        _motion = motion;
        _coverage = new Coverage(machine.WorkingHours, zone, history.EnteredPeriods());
        _corrections = [.. history.Corrections(motion.Id)];
        _tally = new MotionTally(motion);
        Block = new StepBlock(
            machine.Motions.Count,
            [motion.Index],
            [_tally.Add, .. own.Select(wear => (Action<StepBlock>)wear.Add)]
        );
        _outlet = new StepOutlet(motion.Index, Block, shared);
        _frozenLoad = new FrozenLoadGuard(motion, _outlet);
        _runs = new RunDetector(motion, _frozenLoad);
        _path = new PathTracker(motion, _runs);
        _hold = new SignalHold(motion, _coverage, _path);
        _screen = new FaultScreen(motion, _hold);
        _cruise = new Cruise(motion, _screen, _hold, _path, _frozenLoad);
    }

    public StepBlock Block { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Sample sample)
    {
        if (_holdsNewest)
        {
            Merge(sample);
            return;
        }

        _newest = sample;
        _holdsNewest = true;
    }

    /// <summary>Called when the machine's time moves on to <paramref name="now"/>, whichever motion brings it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Tick(long now)
    {
        if (_holdsNewest)
        {
            PassOnNewest();
        }

        // A silent motion must not hold up the parts that it shares.
        if (!_settled && now - _motion.Rules.GapMs > _newest.Time)
        {
            Settle(silent: now != long.MaxValue);
        }
    }

    /// <summary>Every step that this motion has yet to emit lies at or after this time, or is a gap that has begun.</summary>
    public long KnownUntil(long now) => _settled ? now : Math.Max(_outlet.Until, _resumedAt);

    public (double Missed, double Entered) UnseenAt(long time)
    {
        _cruise.End();
        return _coverage.UnseenAt(time, isGap: !_hold.IsOff && time - _motion.Rules.GapMs > _newest.Time);
    }

    public void ListenForLifts(Action<MeasuredLift> listener)
    {
        Block.Flush();
        _outlet.Lifts = _tally.Lifts.CopyFor(listener);
    }

    public void AnnounceOpenLift() => _outlet.Lifts?.Announce(_outlet.Until, hasEnded: false);

    public MotionTotals Totals()
    {
        var frozen = (_frozenLoad.IsFrozen ? SignalSet.Load : SignalSet.None) | _path.Frozen;
        var sensors = new SensorTotals(
            _hold.Seen,
            _hold.Failed,
            frozen,
            _screen.LoadFaults,
            _screen.PositionFaults,
            _screen.SpeedFaults,
            _path.Jumps,
            _tally.AssumedLoadSeconds,
            _tally.BlindDistance,
            _tally.LiftsWithoutRunning
        );
        var last = new LastReading(
            Known(_hold.LastLoad),
            Known(_path.LastPosition),
            _hold.Brake == Switch.NotSent ? null : _hold.Brake == Switch.On,
            _hold.IsOff
        );
        return _tally.Totals(_samples, _hold.EmergencyStops, _coverage.Totals(), sensors, last);

        static double? Known(double value) => double.IsNaN(value) ? null : value;
    }

    public void Carry(StateCodec state)
    {
        _cruise.End();
        foreach (
            var stage in (ReadOnlySpan<ICarried>)[_coverage, _tally, _outlet, _frozenLoad, _runs, _path, _hold, _screen]
        )
        {
            stage.Carry(state);
        }

        state.Carry(ref _newest);
        state.Carry(ref _holdsNewest);
        state.Carry(ref _samples);
        state.Carry(ref _settled);
        state.Carry(ref _resumedAt);
    }

    private void Merge(in Sample sample) => _newest = _newest.Merge(sample);

    // The compiler inlines only so much into one method. This and the next each get the whole allowance.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void PassOnNewest()
    {
        _resumedAt = _settled ? _newest.Time : _resumedAt;
        (_holdsNewest, _settled) = (false, false);
        _samples++;
        if (_corrections.Length > 0)
        {
            Correct();
        }

        if (!_cruise.TryAdd(_newest))
        {
            ScreenNewest();
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ScreenNewest()
    {
        _cruise.End();
        _screen.Add(_newest);
        _cruise.Begin(_newest);
    }

    private void Settle(bool silent)
    {
        _cruise.End();
        _screen.Settle();
        _hold.Settle(silent);
        _settled = true;
    }

    // Of two calibrations that cover the sample, the later one stands.
    private void Correct()
    {
        var factor = 1.0;
        foreach (var correction in _corrections)
        {
            factor = _newest.Time >= correction.From && _newest.Time < correction.To ? correction.Factor : factor;
        }

        _newest = _newest with { LoadKg = Corrected(_newest.LoadKg), ForceKn = Corrected(_newest.ForceKn) };

        double Corrected(double reading) => NullMarkers.Contains(reading) ? reading : reading * factor;
    }
}
