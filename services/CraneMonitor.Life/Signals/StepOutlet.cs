using System.Runtime.CompilerServices;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Signals;

/// <summary>Hands a motion's finished steps to its tally, to its own parts, and to those that it shares with other motions.</summary>
internal sealed class StepOutlet(int motion, MotionTally tally, StepBlock? own, StepJoiner[] shared) : ICarried
{
    private readonly StepColumns? _columns = own?[motion];
    private long _until = long.MinValue;

    /// <summary>No later step begins before this time.</summary>
    public long Until => _until;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Step step)
    {
        _until = step.End;
        tally.Add(step);
        if (own is not null)
        {
            _columns!.Put(own.Count, step);
            own.NextRow();
        }

        foreach (var joiner in shared)
        {
            joiner.Add(motion, step);
        }
    }

    public void Carry(StateCodec state) => state.Carry(ref _until);
}
