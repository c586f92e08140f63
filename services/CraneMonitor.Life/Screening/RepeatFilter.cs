using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Notices values that freeze in mid-run, as when a gateway loses its controller and repeats the last reading. While
/// the motion is said to run and nothing changes, only the latest sample is kept, and it waits here. If nothing
/// changes for longer than a run can last, all that time goes on as not observed.
/// </summary>
internal sealed class RepeatFilter(Motion motion, ChangeSense changes, DoubtLog doubts, SampleSink next) : ICarried
{
    // So long is passed on at once, so that the alert rules see an overload last.
    private const long PassedOnMs = 10_000;

    private DriveState _drive = new();
    private ScreenedSample _waiting;
    private bool _isWaiting;

    public void Add(ref ScreenedSample sample)
    {
        var wasDriven = _drive.IsDriven;
        _drive.Hold(sample, motion);
        var isInRun = (wasDriven && _drive.IsDriven) || changes.HasFrozenOnItsWay;
        var unchangedMs = sample.Time - changes.ChangedAt;
        if (doubts.Lasts(DoubtKind.ValuesFrozen))
        {
            sample.Flags |= SampleFlags.Frozen;
            if (sample.Has(SampleFlags.Changed))
            {
                doubts.End(DoubtKind.ValuesFrozen, sample.Time);
            }
        }
        else if (!isInRun || unchangedMs <= PassedOnMs)
        {
            Release();
        }
        else if (unchangedMs > motion.LongestBlindRunMs(changes.HasPosition && wasDriven))
        {
            _isWaiting = false;
            sample.Flags |= SampleFlags.Frozen;
            doubts.Raise(DoubtKind.ValuesFrozen, changes.ChangedAt, sample.Time);
        }
        else
        {
            _waiting = sample;
            _isWaiting = true;
            return;
        }

        next(ref sample);
    }

    /// <summary>Passes on the sample that waits, if there is one.</summary>
    public void Release()
    {
        if (_isWaiting)
        {
            _isWaiting = false;
            next(ref _waiting);
        }
    }

    public void Carry(StateCodec state)
    {
        _drive.Carry(state);
        state.Carry(ref _isWaiting);
        if (_isWaiting)
        {
            _waiting.Carry(state);
        }
    }
}
