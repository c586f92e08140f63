using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

// Saved in checkpoints: a value must keep its meaning.
[Flags]
internal enum SampleFlags
{
    None = 0,

    /// <summary>Some value differs from the one that was sent before it.</summary>
    Changed = 1,

    /// <summary>The load is among the values that differ.</summary>
    LoadChanged = 2,

    /// <summary>The load has changed by more than its noise, so the cell is alive.</summary>
    LoadVaries = 4,

    /// <summary>The load has been flat for so many runs that the cell is taken as failed.</summary>
    LoadFlat = 8,

    /// <summary>Its load was impossible, and the higher of the sound ones on either side stands for it.</summary>
    LoadBridged = 16,

    /// <summary>The values have frozen in mid-run, so the time up to this sample was not observed.</summary>
    Frozen = 32,

    /// <summary>The motion ran between the sample before and this one.</summary>
    Ran = 64,

    /// <summary>The brake signal may be stuck or inverted, so its "closed" proves nothing.</summary>
    BrakeInDoubt = 128,
}

/// <summary>A sample on its way through the <see cref="SignalChain"/>. A number that it lacks is NaN.</summary>
internal struct ScreenedSample : ICarried
{
    public long Time;

    /// <summary>Kilograms on the hook. A rope's pull has been turned into the load that gives it.</summary>
    public double Load;
    public double Position;
    public double Speed;
    public Switch BrakeClosed;
    public Switch Estop;
    public Switch Powered;

    /// <summary>The signals that have failed. Each stays failed until it has a value again.</summary>
    public SignalSet Faulty;

    /// <summary>Those of the faulty signals that were possible, but that a person or a stage has left out.</summary>
    public SignalSet LeftOut;
    public SampleFlags Flags;

    /// <summary>How far the position can seem to move by its measured noise alone.</summary>
    public double NoiseBand;

    /// <summary>The signed way since the position last left its noise, or zero while it is within it.</summary>
    public double Travel;

    /// <summary>A load beyond the possible that may be a snag, or zero.</summary>
    public double SnagLoad;

    public readonly bool Has(SampleFlags anyOf) => (Flags & anyOf) != 0;

    public readonly bool IsFaulty(SignalSet anyOf) => (Faulty & anyOf) != 0;

    /// <summary>Whether the brake is closed, given whether it was before.</summary>
    public readonly bool IsBraked(bool before) => BrakeClosed == Switch.NotSent ? before : BrakeClosed == Switch.On;

    /// <summary>Drops a signal's value, and marks the signal as failed.</summary>
    public void Fail(SignalSet signal)
    {
        Faulty |= signal;
        switch (signal)
        {
            case SignalSet.Load:
                Load = double.NaN;
                break;
            case SignalSet.Position:
                Position = double.NaN;
                break;
            case SignalSet.Speed:
                Speed = double.NaN;
                break;
            case SignalSet.Brake:
                BrakeClosed = Switch.NotSent;
                break;
        }
    }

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
        if (state.Format >= 2)
        {
            state.CarryFlags(ref LeftOut);
            state.CarryFlags(ref Flags);
            state.Carry(ref NoiseBand);
            state.Carry(ref Travel);
            state.Carry(ref SnagLoad);
        }
    }
}

/// <summary>Takes a screened sample. Samples come in the order of their times.</summary>
internal delegate void SampleSink(ref ScreenedSample sample);
