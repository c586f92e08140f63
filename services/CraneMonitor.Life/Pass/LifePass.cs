using System.Runtime.CompilerServices;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Signals;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Pass;

/// <summary>
/// Turns a machine's samples into used life. It is pure: the same samples give the same totals to the bit, wherever
/// the run is saved and resumed. It allocates nothing for a sample.
/// </summary>
public sealed class LifePass
{
    private readonly Machine _machine;
    private readonly TimeZoneInfo _zone;
    private readonly ServiceHistory _history;
    private readonly Wear[] _wears;
    private readonly StepBlock[] _blocks;
    private readonly StepJoiner[] _joiners;
    private readonly MotionTrack[] _tracks;
    private readonly MachineActivity _activity = new();
    private Queue<WorkDone> _workToCome;
    private long _time = long.MinValue;

    /// <param name="zone">The plant's, for the working hours.</param>
    /// <param name="checkpoint">From <see cref="Save"/>, to resume there.</param>
    /// <param name="history">
    /// Its records up to the checkpoint's last sample must be those that the checkpoint was made with.
    /// </param>
    public LifePass(Machine machine, TimeZoneInfo zone, byte[]? checkpoint = null, ServiceHistory? history = null)
    {
        (_machine, _zone, _history) = (machine, zone, history ?? ServiceHistory.None);
        _wears = [.. machine.Components.Select(component => component.NewWear())];
        var shared = _wears
            .Where(wear => wear.Component.Motions.Count > 1)
            .GroupBy(wear => string.Join(' ', wear.Component.Motions.Select(motion => motion.Id)));
        _joiners =
        [
            .. shared.Select(group => new StepJoiner(
                machine,
                group.First().Component.Motions,
                [.. group.Select(wear => (Action<StepBlock>)wear.Add)]
            )),
        ];
        _tracks =
        [
            .. machine.Motions.Select(motion => new MotionTrack(
                machine,
                motion,
                zone,
                _history,
                _activity,
                _wears.Where(wear => wear.Component.Motions is [var only] && only == motion),
                [.. _joiners.Where(joiner => joiner.Motions.Contains(motion.Index))]
            )),
        ];
        _blocks = [.. _tracks.Select(track => track.Block), .. _joiners.Select(joiner => joiner.Block)];
        if (checkpoint is not null)
        {
            _time = Checkpoint.Load(checkpoint, Parts());
        }

        _workToCome = new(
            _history.Records.Where(record =>
                record.At > _time
                && record.ChangesFrom == record.At
                && machine.FindComponent(record.Subject) is not null
            )
        );
    }

    /// <summary>The time of the last sample, or null before the first.</summary>
    public long? LastTime => _time == long.MinValue ? null : _time;

    /// <summary>Refusals that end before this time no longer matter to the motion.</summary>
    internal long BookedUntil(Motion motion) => _tracks[motion.Index].BookedUntil;

    /// <summary>Takes the next sample. Times must not fall; samples of a motion with one time merge.</summary>
    /// <param name="motion">Index into the machine's motions.</param>
    public void Add(int motion, in Sample sample)
    {
        if (sample.Time != _time)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(sample.Time, _time);
            Tick(sample.Time);
            if (_workToCome.Count > 0)
            {
                DoWorkUpTo(sample.Time);
            }
        }

        _tracks[motion].Add(sample);
    }

    public byte[] Save()
    {
        ThrowIfEnded();
        Flush();
        return Checkpoint.Save(_time, Parts());
    }

    /// <summary>The totals if the data ended here. The pass itself is untouched, and can go on.</summary>
    /// <param name="before">Maintenance from this time on is left out.</param>
    public MachineTotals Totals(long before = long.MaxValue)
    {
        ThrowIfEnded();
        Flush();
        var copy = new LifePass(_machine, _zone, null, _history) { _time = _time, _workToCome = new(_workToCome) };
        foreach (var (original, copied) in States().Zip(copy.States()))
        {
            StateCodec.Load(copied, StateCodec.Save(original));
        }

        return copy.End(before);
    }

    /// <summary>
    /// What <see cref="Totals"/> gives, without the cost of a copy. The pass is of no use after this.
    /// </summary>
    public MachineTotals End(long before = long.MaxValue)
    {
        ThrowIfEnded();
        Tick(long.MaxValue);
        Flush();
        DoWorkUpTo(before - 1);
        return new([.. _tracks.Select(track => track.Totals())], [.. _wears.Select(wear => wear.Totals())]);
    }

    /// <summary>Has each lift reported as it ends, a few samples later.</summary>
    public void ListenForLifts(Action<MeasuredLift> listener) =>
        Array.ForEach(_tracks, track => track.ListenForLifts(listener));

    /// <summary>Reports the lifts that are still held back or under way. The pass takes no sample after this.</summary>
    public void EndLifts()
    {
        Tick(long.MaxValue);
        Array.ForEach(_tracks, track => track.AnnounceOpenLift());
    }

    private void ThrowIfEnded()
    {
        if (_time == long.MaxValue)
        {
            throw new InvalidOperationException("The pass has ended.");
        }
    }

    private void Flush() => Array.ForEach(_blocks, block => block.Flush());

    private void DoWorkUpTo(long time)
    {
        while (_workToCome.TryPeek(out var record) && record.At <= time)
        {
            Flush();
            var wear = Array.Find(_wears, one => one.Component.Id == record.Subject)!;
            wear.Do(
                _workToCome.Dequeue(),
                wear.Component.Motions.Select(motion => _tracks[motion.Index].UnseenAt(record.At))
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Tick(long now)
    {
        _time = now;
        foreach (var track in _tracks)
        {
            track.Tick(now);
        }

        foreach (var joiner in _joiners)
        {
            var known = now;
            foreach (var motion in joiner.Motions)
            {
                known = Math.Min(known, _tracks[motion].KnownUntil(now));
            }

            joiner.Advance(known);
        }
    }

    private ICarried[] States() => [_activity, .. _tracks, .. _joiners, .. _wears];

    private IEnumerable<(string Name, ICarried State)> Parts() =>
        [
            ("activity", _activity),
            .. _machine.Motions.Select(motion => ($"motion {motion.Id}", (ICarried)_tracks[motion.Index])),
            .. _joiners.Select(joiner =>
                (
                    $"joined {string.Join(' ', joiner.Motions.ToArray().Select(index => _machine.Motions[index].Id))}",
                    (ICarried)joiner
                )
            ),
            .. _wears.Select(wear => ($"{wear.Component.Kind} {wear.Component.Id}", (ICarried)wear)),
        ];
}
