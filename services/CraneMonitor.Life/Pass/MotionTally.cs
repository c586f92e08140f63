using CraneMonitor.Life.Components.WorkingPeriods;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Pass;

/// <summary>Counts what a motion did, whatever its components.</summary>
internal sealed class MotionTally(Motion motion) : ICarried
{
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

    public LiftDetector Lifts => _lifts;

    public double AssumedLoadSeconds => _assumedLoadSeconds;

    public double BlindDistance => _blindDistance;

    public long LiftsWithoutRunning => _liftsWithoutRunning;

    public void Add(StepBlock block)
    {
        AddRunning(block[motion.Index], block.Count);
        if (motion.HasLoad)
        {
            AddLoads(block[motion.Index], block.Count);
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
    }

    private void AddRunning(StepColumns steps, int count)
    {
        var (distance, blind, running, fullLoad, byLoad) = (
            _distance,
            _blindDistance,
            _running,
            _fullLoadSeconds,
            _secondsByLoad
        );
        for (var row = 0; row < count; row++)
        {
            var share = steps.Share[row];
            distance += share * steps.Distance[row];
            blind += share * steps.Blind[row];
            if (steps.Run[row] > 0)
            {
                var seconds = share * steps.Run[row];
                running += seconds;
                fullLoad += seconds * WorkingPeriod.LoadCubed(motion, steps.Load[row]);
                byLoad[LoadBands.Of(steps.Load[row] * _perRated)] += seconds;
                if (steps.Has(row, StepFlags.Starts | StepFlags.LoadAssumed))
                {
                    _starts += steps.Has(row, StepFlags.Starts) ? (long)share : 0;
                    _assumedLoadSeconds += steps.Has(row, StepFlags.LoadAssumed) ? seconds : 0;
                }
            }
        }

        (_distance, _blindDistance, _running, _fullLoadSeconds) = (distance, blind, running, fullLoad);
    }

    private void AddLoads(StepColumns steps, int count)
    {
        for (var row = 0; row < count; row++)
        {
            _liftsWithoutRunning = steps.Run[row] > 0 ? 0 : _liftsWithoutRunning;
            if (steps.Has(row, StepFlags.LoadAssumed | StepFlags.Recount))
            {
                continue;
            }

            _highestLoad = steps.Load[row] > _highestLoad ? steps.Load[row] : _highestLoad;
            _hours.Add(steps.Start[row], steps.Load[row]);
            if (_lifts.Add(steps, row) is > 0 and var peak)
            {
                CountLift(_liftsByLoad, peak);
                _liftsWithoutRunning++;
            }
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
