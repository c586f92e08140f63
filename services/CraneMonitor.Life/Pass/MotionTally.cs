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

    public void Add(in Step step)
    {
        _distance += step.Share * step.Distance;
        _blindDistance += step.Share * step.Blind;
        if (step.Run > 0)
        {
            var seconds = step.Share * step.Run;
            _running += seconds;
            _liftsWithoutRunning = 0;
            _starts += step.Has(StepFlags.Starts) ? (long)step.Share : 0;
            _fullLoadSeconds += seconds * WorkingPeriod.LoadCubed(motion, step.Load);
            _secondsByLoad[LoadBands.Of(step.Load * _perRated)] += seconds;
            _assumedLoadSeconds += step.Has(StepFlags.LoadAssumed) ? seconds : 0;
        }

        if (motion.HasLoad && !step.Has(StepFlags.LoadAssumed | StepFlags.Recount))
        {
            _highestLoad = step.Load > _highestLoad ? step.Load : _highestLoad;
            _hours.Add(step.Start, step.Load);
        }

        if (_lifts.Add(step) is > 0 and var peak)
        {
            CountLift(_liftsByLoad, peak);
            _liftsWithoutRunning++;
        }
    }

    public MotionTotals Totals(long samples, long emergencyStops, CoverageTotals? coverage, SensorTotals sensors, LastReading last)
    {
        double[] lifts = [.. _liftsByLoad];
        CountLift(lifts, _lifts.OpenPeak);

        // Taking a step back can leave a rounding error below zero.
        double[] seconds = [.. _secondsByLoad.Select(band => band < 1e-6 ? 0 : band)];
        return new(motion.Id, samples, (long)lifts.Sum(), _starts, emergencyStops, _running, _distance, _fullLoadSeconds, _highestLoad, seconds, lifts, coverage, sensors, last)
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

    private void CountLift(double[] bands, double peak)
    {
        if (peak > 0)
        {
            bands[LoadBands.Of(peak * _perRated)]++;
        }
    }
}
