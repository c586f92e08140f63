using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Signals;

// Saved in checkpoints: a value must keep its meaning.
[Flags]
internal enum StepFlags
{
    None = 0,

    /// <summary>The load is not known, and stands at rated or above.</summary>
    LoadAssumed = 1,

    /// <summary>The load has changed by more than its noise, so the cell is alive.</summary>
    LoadVaries = 2,

    /// <summary>From and To are real positions.</summary>
    Located = 4,

    /// <summary>The brake is open, or the speed is not zero.</summary>
    Driven = 8,

    /// <summary>A brake or a speed signal says that the motion stands.</summary>
    Halted = 16,

    /// <summary>No sample came for longer than the gap time.</summary>
    Gap = 32,

    Starts = 64,

    /// <summary>Begins a run or a reversal, so the rope passes its sheaves anew.</summary>
    NewPass = 128,

    Up = 256,
    Down = 512,

    /// <summary>The motion is stopped from Speed, by its brake.</summary>
    Stops = 1024,

    BrakeCloses = 2048,
    Emergency = 4096,

    /// <summary>Books earlier movement again, now that a sensor is known to have failed. No time passes.</summary>
    Recount = 8192,

    BrakeOpen = 16384,

    /// <summary>
    /// The motion is silent with no explanation, so others cannot rely on its last load and position.
    /// </summary>
    Unseen = 32768,

    /// <summary>The load has been flat for so many runs that the cell is taken as failed.</summary>
    LoadFlat = 65536,

    /// <summary>The load was impossible for a moment, and the higher of those on either side stands for it.</summary>
    LoadBridged = 131072,
}

/// <summary>
/// What one motion did between two samples, after screening. SI base units; times in epoch milliseconds.
/// </summary>
internal struct Step : ICarried
{
    public long Start;
    public long End;

    /// <summary>The load at the start, which holds throughout.</summary>
    public double Load;

    public double From;
    public double To;

    /// <summary>Distance covered where the position is not known.</summary>
    public double Blind;

    /// <summary>Seconds of running. Movement that was missed takes no time, but has these.</summary>
    public double Run;

    /// <summary>The speed signal, or NaN.</summary>
    public double Speed;

    /// <summary>1, or −1 to take back a step that is booked again.</summary>
    public double Share;

    public StepFlags Flags;

    public readonly double Distance => Math.Abs(To - From) + Blind;

    public readonly double Seconds => (End - Start) * 0.001;

    public readonly bool Has(StepFlags anyOf) => (Flags & anyOf) != 0;

    /// <summary>The instant at this step's end, with the motion standing.</summary>
    public readonly Step AtRest() =>
        new()
        {
            Start = End,
            End = End,
            Load = Load,
            From = To,
            To = To,
            Speed = double.NaN,
            Share = 1,
            Flags = Flags & (StepFlags.LoadAssumed | StepFlags.Located | StepFlags.Unseen),
        };

    public void Carry(StateCodec state)
    {
        state.Carry(ref Start);
        state.Carry(ref End);
        state.Carry(ref Load);
        state.Carry(ref From);
        state.Carry(ref To);
        state.Carry(ref Blind);
        state.Carry(ref Run);
        state.Carry(ref Speed);
        state.Carry(ref Share);
        state.CarryFlags(ref Flags);
    }
}
