using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Screening;
using CraneMonitor.Life.Signals;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Pass;

/// <summary>One motion's way from samples to steps: the signal chain, hold, path, runs, and out to its parts.</summary>
internal sealed class MotionTrack : ICarried
{
    private readonly Motion _motion;
    private readonly Coverage _coverage;
    private readonly MotionTally _tally;
    private readonly StepOutlet _outlet;
    private readonly FlatLoadRecount _flatLoad;
    private readonly RunDetector _runs;
    private readonly PathTracker _path;
    private readonly SignalHold _hold;
    private readonly StandstillWatch _standstill;
    private readonly SignalChain _chain;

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
        MachineActivity activity,
        IEnumerable<Wear> own,
        StepJoiner[] shared
    )
    {
        _motion = motion;
        _coverage = new Coverage(machine.WorkingHours, zone, history.EnteredPeriods(motion.Id));
        _tally = new MotionTally(motion);
        Block = new StepBlock(
            machine.Motions.Count,
            [motion.Index],
            [_tally.Add, .. own.Select(wear => (Action<StepBlock>)wear.Add)]
        );
        _outlet = new StepOutlet(motion.Index, Block, shared);
        _flatLoad = new FlatLoadRecount(motion, _outlet);
        _runs = new RunDetector(motion, _flatLoad);
        _path = new PathTracker(motion, _runs);
        _hold = new SignalHold(motion, history.Missing(motion.Id), _coverage, _path);
        _chain = new SignalChain(motion, history, Count);
        _standstill = new StandstillWatch(activity, history.ConfirmedStandstills(motion.Id), _coverage, _chain.Doubts);
    }

    public StepBlock Block { get; }

    public long BookedUntil => _hold.Time;

    public void Add(in Sample sample)
    {
        _newest = _holdsNewest ? _newest.Merge(sample) : sample;
        _holdsNewest = true;
    }

    /// <summary>
    /// Called when the machine's time moves on to <paramref name="now"/>, whichever motion brings it.
    /// </summary>
    public void Tick(long now)
    {
        if (_holdsNewest)
        {
            _resumedAt = _settled ? _newest.Time : _resumedAt;
            _holdsNewest = false;
            _settled = false;
            _samples++;
            _chain.Add(_newest);
        }

        // A silent motion must not hold up the parts that it shares.
        if (!_settled && now - _motion.Rules.GapMs > _newest.Time)
        {
            _chain.Settle();
            _hold.Settle(silent: now != long.MaxValue);
            _settled = true;
        }
    }

    /// <summary>
    /// Every step that this motion has yet to emit lies at or after this time, or is a gap that has begun.
    /// </summary>
    public long KnownUntil(long now) => _settled ? now : Math.Max(_outlet.Until, _resumedAt);

    public (double Missed, double Entered) UnseenAt(long time) =>
        _coverage.UnseenAt(time, isGap: !_hold.IsOff && time - _motion.Rules.GapMs > _newest.Time);

    public void ListenForLifts(Action<MeasuredLift> listener)
    {
        Block.Flush();
        _outlet.Lifts = _tally.Lifts.CopyFor(listener);
    }

    public void AnnounceOpenLift() => _outlet.Lifts?.Announce(_outlet.Until, hasEnded: false);

    public MotionTotals Totals()
    {
        var sensors = new SensorTotals(
            _hold.Seen,
            _hold.Failed,
            (_flatLoad.HasFailed ? SignalSet.Load : SignalSet.None) | _path.Frozen,
            _chain.Range.LoadFaults,
            _chain.Range.PositionFaults,
            _chain.Range.SpeedFaults,
            _path.Jumps,
            _tally.AssumedLoadSeconds,
            _tally.BlindDistance,
            _tally.LiftsWithoutRunning
        );
        var drive = _hold.Drive;
        bool? isBrakeClosed = drive.BrakeClosed == Switch.NotSent ? null : drive.BrakeClosed == Switch.On;
        var last = new LastReading(Known(_hold.LastLoad), Known(_path.LastPosition), isBrakeClosed, _hold.IsOff)
        {
            IsDriven = drive.IsDriven,
        };
        var totals = _tally.Totals(_samples, _hold.EmergencyStops, _coverage.Totals(), sensors, last);
        return totals with
        {
            Doubts = [.. _chain.Doubts.Spans, .. totals.Doubts],
            Traits = _chain.Traits,
            UndecidedSeconds = _chain.UndecidedSeconds,
        };

        static double? Known(double value) => double.IsNaN(value) ? null : value;
    }

    public void Carry(StateCodec state)
    {
        ReadOnlySpan<ICarried> stages = [_coverage, _tally, _outlet, _flatLoad, _runs, _path, _hold, _chain];
        foreach (var stage in stages)
        {
            stage.Carry(state);
        }

        state.Carry(ref _newest);
        state.Carry(ref _holdsNewest);
        state.Carry(ref _samples);
        state.Carry(ref _settled);
        state.Carry(ref _resumedAt);
        if (state.Format >= 2)
        {
            _standstill.Carry(state);
        }
    }

    private void Count(ref ScreenedSample sample)
    {
        _hold.Add(sample);
        _standstill.Add(sample, _hold.IsOff);
        NoteFrozen(SignalSet.Position, DoubtKind.PositionFrozen, sample.Time);
        NoteFrozen(SignalSet.Speed, DoubtKind.SpeedFrozen, sample.Time);
    }

    private void NoteFrozen(SignalSet signal, DoubtKind kind, long time)
    {
        if ((_path.Frozen & signal) == 0)
        {
            _chain.Doubts.End(kind, time);
        }
        else if (!_chain.Doubts.Lasts(kind))
        {
            _chain.Doubts.Raise(kind, _path.UnmovedSince > 0 ? _path.UnmovedSince : time, time);
        }
    }
}
