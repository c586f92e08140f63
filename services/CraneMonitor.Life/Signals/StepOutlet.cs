using System.Runtime.CompilerServices;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Signals;

/// <summary>Hands a motion's finished steps to the block of its tally and its own parts, and to the parts that it shares with other motions.</summary>
internal sealed class StepOutlet(int motion, StepBlock own, StepJoiner[] shared) : ICarried
{
    private readonly StepColumns _columns = own[motion];
    private long _until = long.MinValue;

    /// <summary>No later step begins before this time.</summary>
    public long Until => _until;

    /// <summary>Sees each step at once. The tally sees them by the block, which would report several motions' lifts out of order.</summary>
    public LiftDetector? Lifts { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Step step)
    {
        _until = step.End;
        _columns.Put(own.Count, step);
        Lifts?.Add(_columns, own.Count);
        own.NextRow();
        foreach (var joiner in shared)
        {
            joiner.Add(motion, step);
        }
    }

    public void Carry(StateCodec state) => state.Carry(ref _until);
}
