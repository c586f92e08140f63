using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>Turns a rope's pull into a load, and marks as faulty the values that no sound sensor can read.</summary>
internal sealed class RangeScreen(Motion motion, SnagScreen snags, DeepZero deepZero) : ICarried
{
    // Of rated load: how far from minus the dead mass a block or carriage that has been set down may read.
    private const double SetDownTolerance = 0.1;

    private long _loadFaults;
    private long _positionFaults;
    private long _speedFaults;
    private double _impossibleLoad;
    private double _impossiblePosition;
    private double _impossibleSpeed;

    public long LoadFaults => _loadFaults;

    public long PositionFaults => _positionFaults;

    public long SpeedFaults => _speedFaults;

    /// <summary>The signal's latest impossible value, which often shows the cause.</summary>
    public double LastImpossible(SignalSet signal) =>
        signal switch
        {
            SignalSet.Load => _impossibleLoad,
            SignalSet.Position => _impossiblePosition,
            _ => _impossibleSpeed,
        };

    public void CountPositionFaults(int count) => _positionFaults += count;

    public ScreenedSample Read(in Sample raw, SignalSet leftOut)
    {
        var sample = new ScreenedSample
        {
            Time = raw.Time,
            Load = double.NaN,
            Position = motion.PositionIn(raw),
            Speed = motion.SpeedIn(raw),
            BrakeClosed = raw.BrakeClosed,
            Estop = raw.Estop,
            Powered = raw.Powered,
        };
        if (motion.HasLoad && !(double.IsNaN(raw.LoadKg) && double.IsNaN(raw.ForceKn)))
        {
            ReadLoad(raw, ref sample);
        }
        else if (motion.HasLoad && (leftOut & (SignalSet.Load | SignalSet.Force)) != 0)
        {
            sample.LeftOut = SignalSet.Load;
        }

        if (double.IsNaN(sample.Position) && !double.IsNaN(raw.PositionM))
        {
            sample.Fail(SignalSet.Position);
            _positionFaults++;
            _impossiblePosition = raw.PositionM;
        }

        if (double.IsNaN(sample.Speed) && !double.IsNaN(raw.SpeedMps))
        {
            sample.Fail(SignalSet.Speed);
            _speedFaults++;
            _impossibleSpeed = raw.SpeedMps;
        }

        sample.LeftOut |= leftOut & SignalSet.Movement;
        sample.Faulty |= sample.LeftOut;
        return sample;
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _loadFaults);
        state.Carry(ref _positionFaults);
        state.Carry(ref _speedFaults);
        if (state.Format >= 2)
        {
            state.Carry(ref _impossibleLoad);
            state.Carry(ref _impossiblePosition);
            state.Carry(ref _impossibleSpeed);
        }
    }

    private void ReadLoad(in Sample raw, ref ScreenedSample sample)
    {
        sample.Load = motion.LoadIn(raw);
        var load = double.IsNaN(sample.Load) ? motion.UnscreenedLoadIn(raw) : sample.Load;
        var isSnag = snags.IsRealSnag(load, ref sample);
        var isOnDeepZero = deepZero.Explains(sample.Time, load);
        var isSetDown = Math.Abs(load + motion.DeadMass) <= SetDownTolerance * motion.RatedLoad;
        if (!double.IsNaN(sample.Load) || isSnag || isOnDeepZero || isSetDown)
        {
            sample.Load = load;
            return;
        }

        sample.Fail(SignalSet.Load);
        _loadFaults++;
        _impossibleLoad = double.IsNaN(load) ? double.MaxNumber(raw.LoadKg, raw.ForceKn) : load;
    }
}
