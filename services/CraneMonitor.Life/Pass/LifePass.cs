using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Life.Signals;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Pass;

/// <summary>
/// Turns a machine's samples into used life, each by what the machine was at its time. It is pure: the same samples
/// give the same totals to the bit, wherever the run is saved and resumed. It allocates nothing for a sample.
/// </summary>
public sealed class LifePass
{
    // The last one is the machine as it is now, and never ends.
    private readonly Era[] _eras;
    private int _era;
    private long _eraEnd;
    private EraPass _pass;

    // For each of the machine's motions, its index in the present era, or -1.
    private int[] _motions = [];
    private Action<MeasuredLift>? _liftListener;

    /// <param name="zone">The plant's, for the working hours.</param>
    /// <param name="checkpoint">From <see cref="Save"/>, to resume there.</param>
    /// <param name="history">
    /// Its records up to the checkpoint's last sample must be those that the checkpoint was made with.
    /// </param>
    public LifePass(Machine machine, TimeZoneInfo zone, byte[]? checkpoint = null, ServiceHistory? history = null)
    {
        _eras = [.. machine.Lineage.Eras, new Era(machine, long.MaxValue)];
        var saved = checkpoint is null ? null : Checkpoint.Read(checkpoint);

        // A modification that is dated before the checkpoint, and was not known to it, applies from there on.
        _era = saved is null ? 0 : Math.Min(saved.Era, Array.FindIndex(_eras, era => saved.Time < era.Until));
        _pass = new EraPass(_eras[_era].Machine, zone, history ?? ServiceHistory.None, saved);
        BeginEra();
    }

    private LifePass(LifePass original)
    {
        _eras = original._eras;
        _era = original._era;
        _pass = original._pass.Copy();
        BeginEra();
    }

    /// <summary>The time of the last sample, or null before the first.</summary>
    public long? LastTime => _pass.Time == long.MinValue ? null : _pass.Time;

    /// <summary>Refusals that end before this time no longer matter to the motion.</summary>
    internal long BookedUntil(Motion motion) =>
        _motions[motion.Index] is >= 0 and var index ? _pass.BookedUntil(index) : 0;

    /// <summary>Takes the next sample. Times must not fall; samples of a motion with one time merge.</summary>
    /// <param name="motion">Index into the machine's motions.</param>
    public void Add(int motion, in Sample sample)
    {
        if (sample.Time != _pass.Time)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(sample.Time, _pass.Time);
            _pass.Tick(sample.Time);
            while (sample.Time >= _eraEnd)
            {
                Modify(workBefore: _eraEnd);
            }

            _pass.DoWorkUpTo(sample.Time);
        }

        if (_motions[motion] >= 0)
        {
            _pass.Add(_motions[motion], sample);
        }
    }

    public byte[] Save()
    {
        ThrowIfEnded();
        return _pass.Save(_era);
    }

    /// <summary>The totals if the data ended here. The pass itself is untouched, and can go on.</summary>
    /// <param name="before">Maintenance from this time on is left out.</param>
    public MachineTotals Totals(long before = long.MaxValue)
    {
        ThrowIfEnded();
        return new LifePass(this).End(before);
    }

    /// <summary>
    /// What <see cref="Totals"/> gives, without the cost of a copy. The pass is of no use after this.
    /// </summary>
    public MachineTotals End(long before = long.MaxValue)
    {
        ThrowIfEnded();
        _pass.Tick(long.MaxValue);

        // Totals always name the parts of the machine as it is now.
        while (_era < _eras.Length - 1)
        {
            Modify(workBefore: Math.Min(before, _eraEnd));
        }

        _pass.DoWorkUpTo(before - 1);
        return _pass.Totals();
    }

    /// <summary>Has each lift reported as it ends, a few samples later.</summary>
    public void ListenForLifts(Action<MeasuredLift> listener)
    {
        _liftListener = listener;
        _pass.ListenForLifts(listener);
    }

    /// <summary>Reports the lifts that are still held back or under way. The pass takes no sample after this.</summary>
    public void EndLifts()
    {
        _pass.Tick(long.MaxValue);
        _pass.AnnounceOpenLifts();
    }

    private void ThrowIfEnded()
    {
        if (_pass.Time == long.MaxValue)
        {
            throw new InvalidOperationException("The pass has ended.");
        }
    }

    // A part that is replaced at the very time of the modification is of the new type.
    private void Modify(long workBefore)
    {
        _pass.DoWorkUpTo(workBefore - 1);
        _era++;
        _pass = _pass.HandOverTo(_eras[_era].Machine);
        BeginEra();
        if (_liftListener is not null)
        {
            _pass.ListenForLifts(_liftListener);
        }
    }

    private void BeginEra()
    {
        var (machine, until) = _eras[_era];
        _eraEnd = until;
        _motions = [.. _eras[^1].Machine.Motions.Select(motion => machine.FindMotion(motion.Id)?.Index ?? -1)];
    }
}
