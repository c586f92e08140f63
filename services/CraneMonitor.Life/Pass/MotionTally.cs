using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Components.WorkingPeriods;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Screening;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Pass;

/// <summary>Counts what a motion did, whatever its components.</summary>
internal sealed class MotionTally(Motion motion) : ICarried
{
    private const long QuarterHourMs = 900_000;

    // Of running, for a lift that showed none, before the motion has a mean of its own.
    private const double UsualSecondsALift = 60;

    // A position that moves less from one lift to the next shows no real movement.
    private readonly double _shortestWayOfALift = Math.Min(0.1, (motion.Travel ?? double.PositiveInfinity) / 40);

    private readonly DoubtLog _doubts = new();
    private readonly SpectrumWatch _spectrum = new();
    private readonly LiftDetector _lifts = new(motion);
    private readonly HourlyPeaks _hours = new();
    private readonly double _perRated = motion.HasLoad ? 1 / motion.RatedLoad : 0;
    private double[] _secondsByLoad = new double[LoadBands.Count];
    private double[] _liftsByLoad = new double[LoadBands.Count];
    private long _starts;
    private double _running;
    private double _distance;
    private double _fullLoadSeconds;
    private double _highestLoad;
    private double _assumedLoadSeconds;
    private double _blindDistance;
    private long _liftsWithoutRunning;
    private double _assumedFullLoadSeconds;
    private double _activeSeconds;
    private long _activeUntil;
    private long _ranAt;
    private double _wayInLift;

    public LiftDetector Lifts => _lifts;

    public double AssumedLoadSeconds => _assumedLoadSeconds;

    public double BlindDistance => _blindDistance;

    public long LiftsWithoutRunning => _liftsWithoutRunning;

    public void Add(StepBlock block)
    {
        var steps = block[motion.Index];
        for (var row = 0; row < block.Count; row++)
        {
            _distance += steps.Share[row] * steps.Distance[row];
            _blindDistance += steps.Share[row] * steps.Blind[row];
            if (steps.Run[row] > 0)
            {
                AddRunning(steps, row);
            }

            if (motion.HasLoad)
            {
                AddLoad(steps, row);
            }
        }
    }

    public MotionTotals Totals(
        long samples,
        long emergencyStops,
        CoverageTotals? coverage,
        SensorTotals sensors,
        LastReading last
    )
    {
        double[] lifts = [.. _liftsByLoad];
        CountLift(lifts, _lifts.OpenPeak);

        // Taking a step back can leave a rounding error below zero.
        double[] seconds = [.. _secondsByLoad.Select(band => band < 1e-6 ? 0 : band)];
        return new(
            motion.Id,
            samples,
            (long)lifts.Sum(),
            _starts,
            emergencyStops,
            _running,
            _distance,
            _fullLoadSeconds,
            _highestLoad,
            seconds,
            lifts,
            coverage,
            sensors,
            last
        )
        {
            HourPeaks = _hours.Totals(),
            ActiveSeconds = _activeSeconds,
            RanAt = _ranAt,
            AssumedFullLoadSeconds = _assumedFullLoadSeconds,
            Doubts = [.. _doubts.Spans],
        };
    }

    public void Carry(StateCodec state)
    {
        _lifts.Carry(state);
        _hours.Carry(state);
        state.Carry(ref _secondsByLoad);
        state.Carry(ref _liftsByLoad);
        state.Carry(ref _starts);
        state.Carry(ref _running);
        state.Carry(ref _distance);
        state.Carry(ref _fullLoadSeconds);
        state.Carry(ref _highestLoad);
        state.Carry(ref _assumedLoadSeconds);
        state.Carry(ref _blindDistance);
        state.Carry(ref _liftsWithoutRunning);
        if (state.Format < 2)
        {
            // About what a working crane shows.
            _activeSeconds = 4 * _running;
            return;
        }

        _doubts.Carry(state);
        _spectrum.Carry(state);
        state.Carry(ref _assumedFullLoadSeconds);
        state.Carry(ref _activeSeconds);
        state.Carry(ref _activeUntil);
        state.Carry(ref _ranAt);
        state.Carry(ref _wayInLift);
    }

    private void AddRunning(StepColumns steps, int row)
    {
        var share = steps.Share[row];
        var seconds = share * steps.Run[row];
        var fullLoadSeconds = seconds * WorkingPeriod.LoadCubed(motion, steps.Load[row]);
        _running += seconds;
        _fullLoadSeconds += fullLoadSeconds;
        _secondsByLoad[LoadBands.Of(steps.Load[row] * _perRated)] += seconds;
        _starts += steps.Has(row, StepFlags.Starts) ? (long)share : 0;
        if (steps.Has(row, StepFlags.LoadAssumed))
        {
            _assumedLoadSeconds += seconds;
            _assumedFullLoadSeconds += fullLoadSeconds;
        }

        var time = steps.End[row];
        _wayInLift += steps.Distance[row];
        if (steps.Has(row, StepFlags.Driven) || _wayInLift >= _shortestWayOfALift)
        {
            _ranAt = time;
            _liftsWithoutRunning = 0;
            _doubts.End(DoubtKind.MovementMissing, time);
        }

        if (time >= _activeUntil)
        {
            _activeUntil = (time / QuarterHourMs + 1) * QuarterHourMs;
            _activeSeconds += QuarterHourMs / 1000;
        }
    }

    private void AddLoad(StepColumns steps, int row)
    {
        if (!steps.Has(row, StepFlags.LoadAssumed | StepFlags.Recount))
        {
            _highestLoad = steps.Load[row] > _highestLoad ? steps.Load[row] : _highestLoad;
            _hours.Add(steps.Start[row], steps.Load[row]);
        }

        if (_lifts.Add(steps, row) is > 0 and var peak)
        {
            CountLift(_liftsByLoad, peak);
            _spectrum.Add(steps.End[row], peak, _doubts);
            NoteLiftWithoutRunning(steps.End[row]);
        }
    }

    private void NoteLiftWithoutRunning(long time)
    {
        _wayInLift = 0;
        _ranAt = _ranAt == 0 ? time : _ranAt;
        if (++_liftsWithoutRunning >= SensorTotals.LiftsThatMissMovement)
        {
            var lifts = _liftsWithoutRunning == SensorTotals.LiftsThatMissMovement ? _liftsWithoutRunning : 1;
            var secondsALift = _running > 0 ? _running / _liftsByLoad.Sum() : UsualSecondsALift;
            _doubts.Raise(DoubtKind.MovementMissing, _ranAt, time, _liftsWithoutRunning, lifts * secondsALift);
        }
    }

    private void CountLift(double[] bands, double peak)
    {
        if (peak > 0)
        {
            bands[LoadBands.Of(peak * _perRated)]++;
        }
    }
}
