using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Measures the position's noise at rest, and gives each sample the band within which nothing is movement.
/// </summary>
internal sealed class PositionNoise(Motion motion, DoubtLog doubts) : ICarried
{
    // From the lowest reading of a long rest to its highest, with a margin for the error of the measure.
    private const double BandInDeviations = 12;
    private const double BandInChanges = 2.5;
    private const double LargestWhenBraked = 0.5;
    private const double LargestOtherwise = 0.04;

    // A wider band would hide real strokes.
    private readonly double _widestSound = Math.Clamp(0.01 * (motion.Travel ?? 0), 0.3, 0.4);
    private NoiseMeter _meter = new(remembered: 64);
    private Switch _brake;

    public double Deviation => _meter.Deviation;

    // A coarse encoder that flickers by one step never strays further, as true noise would.
    private double Band =>
        _meter.IsSure
            ? double.MinNative(BandInDeviations * _meter.Deviation, BandInChanges * _meter.LargestChange)
            : BandInDeviations * _meter.Deviation;

    public void StartFrom(double deviation) => _meter.StartFrom(deviation);

    public void Measure(ref ScreenedSample sample)
    {
        _brake = sample.BrakeClosed == Switch.NotSent ? _brake : sample.BrakeClosed;
        if (_brake == Switch.Off)
        {
            _meter.Interrupt();
        }
        else if (!double.IsNaN(sample.Position))
        {
            _meter.Add(sample.Time, sample.Position, _brake == Switch.On ? LargestWhenBraked : LargestOtherwise);
            Judge(sample.Time);
        }

        sample.NoiseBand = Band;
    }

    public void Carry(StateCodec state)
    {
        _meter.Carry(state);
        state.Carry(ref _brake);
    }

    private void Judge(long time)
    {
        var band = Band;
        if (band > _widestSound && _meter.IsSure)
        {
            doubts.Raise(DoubtKind.PositionNoisy, time, time, band);
        }
        else if (band < _widestSound / 2)
        {
            doubts.End(DoubtKind.PositionNoisy, time);
        }
    }
}
