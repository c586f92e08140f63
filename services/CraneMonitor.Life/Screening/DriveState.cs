using System.Runtime.CompilerServices;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>The brake and the speed, each held at its last value. It alone says whether a motion is driven.</summary>
internal struct DriveState() : ICarried
{
    private double _speed = double.NaN;
    private Switch _brake;

    /// <summary>Zero at a standstill, and NaN without a sound speed signal.</summary>
    public readonly double Speed => _speed;

    public readonly Switch BrakeClosed => _brake;

    /// <summary>The brake is open, or the speed is not zero.</summary>
    public readonly bool IsDriven => _brake == Switch.Off || Math.Abs(_speed) > 0;

    /// <summary>A brake or a speed signal says that the motion stands.</summary>
    public readonly bool IsHalted => !IsDriven && (_brake == Switch.On || _speed == 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Hold(in ScreenedSample sample, Motion motion)
    {
        if (sample.Powered == Switch.Off)
        {
            // Brakes close when the power goes, and the gateway may go with it before it can say so.
            _brake = _brake == Switch.Off ? Switch.On : _brake;
            _speed = double.IsNaN(_speed) ? _speed : 0;
        }

        if (sample.BrakeClosed != Switch.NotSent || sample.IsFaulty(SignalSet.Brake))
        {
            _brake = sample.BrakeClosed;
        }

        if (!double.IsNaN(sample.Speed))
        {
            _speed = motion.IsMoving(sample.Speed) ? sample.Speed : 0;
        }
        else if (sample.IsFaulty(SignalSet.Speed))
        {
            _speed = double.NaN;
        }
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _speed);
        state.Carry(ref _brake);
    }
}
