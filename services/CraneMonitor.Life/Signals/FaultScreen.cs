using System.Runtime.CompilerServices;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Signals;

/// <summary>A sample with its rope pull turned into a load, and the signals that are faulty in it.</summary>
internal struct Reading : ICarried
{
    public long Time;
    public double Load;
    public double Position;
    public double Speed;
    public Switch BrakeClosed;
    public Switch Estop;
    public Switch Powered;
    public SignalSet Faulty;

    public void Carry(StateCodec state)
    {
        state.Carry(ref Time);
        state.Carry(ref Load);
        state.Carry(ref Position);
        state.Carry(ref Speed);
        state.Carry(ref BrakeClosed);
        state.Carry(ref Estop);
        state.Carry(ref Powered);
        state.CarryFlags(ref Faulty);
    }
}

/// <summary>
/// Sets aside impossible values. A doubtful reading waits here until what follows shows whether it was a blip or a
/// failure, so that a failure counts from its first sample. What leaves still marked faulty is a failure.
/// </summary>
internal sealed class FaultScreen(Motion motion, SignalHold next) : ICarried
{
    private const int LongestSpike = 3;

    private readonly Ring<Reading> _waiting = new();
    private double _load = double.NaN;
    private double _position = double.NaN;
    private long _positionTime;
    private long _loadFaults;
    private long _positionFaults;
    private long _speedFaults;

    public long LoadFaults => _loadFaults;

    public long PositionFaults => _positionFaults;

    public long SpeedFaults => _speedFaults;

    /// <summary>No reading is waiting.</summary>
    public bool IsClear => _waiting.Count == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool SendsLoad(in Sample sample) =>
        motion.HasLoad && !(double.IsNaN(sample.LoadKg) && double.IsNaN(sample.ForceKn));

    /// <summary>NaN if the sample has none, or an impossible one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LoadIn(in Sample sample) =>
        !motion.HasLoad ? double.NaN
        : double.IsNaN(sample.ForceKn) ? Motion.Possible(sample.LoadKg, sample.LoadKg, motion.PossibleLoads)
        : motion.LoadIn(sample);

    public void Add(in Sample sample)
    {
        Read(sample, out var reading);
        if (_waiting.Count == 0 && reading.Faulty == SignalSet.None && !Jumps(reading))
        {
            Release(reading);
            return;
        }

        _waiting.Add(reading);
        Drain(sample.Time);
    }

    /// <summary>Takes the state that a <see cref="Cruise"/> ends in.</summary>
    public void CatchUp(in Step last, double load) => (_load, _position, _positionTime) = (load, last.To, last.End);

    /// <summary>Decides every waiting reading as if no more would come.</summary>
    public void Settle() => Drain(long.MaxValue);

    public void Carry(StateCodec state)
    {
        _waiting.Carry(state);
        state.Carry(ref _load);
        state.Carry(ref _position);
        state.Carry(ref _positionTime);
        state.Carry(ref _loadFaults);
        state.Carry(ref _positionFaults);
        state.Carry(ref _speedFaults);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Screened(bool sent, double value, SignalSet signal, ref SignalSet faulty, ref long faults)
    {
        if (sent && double.IsNaN(value))
        {
            faulty |= signal;
            faults++;
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Read(in Sample sample, out Reading reading)
    {
        reading = default;
        (reading.Time, reading.BrakeClosed, reading.Estop, reading.Powered) = (
            sample.Time,
            sample.BrakeClosed,
            sample.Estop,
            sample.Powered
        );
        reading.Load = Screened(SendsLoad(sample), LoadIn(sample), SignalSet.Load, ref reading.Faulty, ref _loadFaults);
        reading.Position = Screened(
            !double.IsNaN(sample.PositionM),
            motion.PositionIn(sample),
            SignalSet.Position,
            ref reading.Faulty,
            ref _positionFaults
        );
        reading.Speed = Screened(
            !double.IsNaN(sample.SpeedMps),
            motion.SpeedIn(sample),
            SignalSet.Speed,
            ref reading.Faulty,
            ref _speedFaults
        );
    }

    // Samples a millisecond apart had one timestamp, and say nothing about speed.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Jumps(in Reading reading) =>
        reading.Time - _positionTime > 1
        && Math.Abs(reading.Position - _position) > motion.ReachIn(reading.Time - _positionTime);

    private void Drain(long now)
    {
        while (_waiting.Count > 0)
        {
            var deadline = _waiting[0].Time + motion.Rules.FaultMs;
            var decided =
                BridgeBlip(SignalSet.Load, _load, deadline)
                & BridgeBlip(SignalSet.Position, _position, deadline)
                & RemoveSpike(deadline);
            if (!decided && now <= deadline)
            {
                return;
            }

            Release(_waiting.TakeFirst());
        }
    }

    // Clears the first reading's fault if the signal is back in time. False while that is still open.
    private bool BridgeBlip(SignalSet signal, double before, long deadline)
    {
        if ((_waiting[0].Faulty & signal) == 0 || double.IsNaN(before))
        {
            return true;
        }

        for (var back = 1; back < _waiting.Count && _waiting[back].Time <= deadline; back++)
        {
            var after = signal == SignalSet.Load ? _waiting[back].Load : _waiting[back].Position;
            if (!double.IsNaN(after))
            {
                for (var index = 0; index < back; index++)
                {
                    _waiting[index].Faulty &= ~signal;
                }

                _waiting[0].Load = signal == SignalSet.Load ? Math.Max(before, after) : _waiting[0].Load;
                return true;
            }
        }

        return false;
    }

    // Drops positions that jump away and jump straight back. False while that is still open.
    private bool RemoveSpike(long deadline)
    {
        if (!Jumps(_waiting[0]))
        {
            return true;
        }

        var (away, length) = (_waiting[0], 1);
        for (var back = 1; back < _waiting.Count && _waiting[back].Time <= deadline && length <= LongestSpike; back++)
        {
            var reading = _waiting[back];
            if (double.IsNaN(reading.Position))
            {
                continue;
            }

            if (
                !Jumps(reading)
                && Math.Abs(reading.Position - away.Position) > motion.ReachIn(reading.Time - away.Time)
                && Math.Abs(reading.Position - _position) < Math.Abs(away.Position - _position)
            )
            {
                for (var index = 0; index < back; index++)
                {
                    _waiting[index].Position = double.NaN;
                }

                _positionFaults += length;
                return true;
            }

            (away, length) = (reading, length + 1);
        }

        return length > LongestSpike;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Release(in Reading reading)
    {
        if (!double.IsNaN(reading.Load) || (reading.Faulty & SignalSet.Load) != 0)
        {
            _load = reading.Load;
        }

        if (!double.IsNaN(reading.Position) || (reading.Faulty & SignalSet.Position) != 0)
        {
            (_position, _positionTime) = (reading.Position, reading.Time);
        }

        next.Add(reading);
    }
}
