using System.Runtime.CompilerServices;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Signals;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Pass;

/// <summary>
/// The pass through the time in which a machine was not modified: its motions' tracks and its parts' wear.
/// </summary>
internal sealed class EraPass
{
    private readonly Machine _machine;
    private readonly TimeZoneInfo _zone;
    private readonly ServiceHistory _history;
    private readonly Wear[] _wears;
    private readonly StepBlock[] _blocks;
    private readonly StepJoiner[] _joiners;
    private readonly MotionTrack[] _tracks;
    private readonly MachineActivity _activity = new();
    private Queue<WorkDone> _workToCome = new();
    private long _time = long.MinValue;

    public EraPass(Machine machine, TimeZoneInfo zone, ServiceHistory history, Checkpoint? checkpoint)
        : this(machine, zone, history)
    {
        _time = checkpoint?.Time ?? long.MinValue;
        foreach (var added in checkpoint?.LoadInto(machine, Parts()).OfType<Wear>() ?? [])
        {
            added.BeginLate();
        }

        _workToCome = new(Work().Where(record => record.At > _time));
    }

    private EraPass(Machine machine, TimeZoneInfo zone, ServiceHistory history)
    {
        _machine = machine;
        _zone = zone;
        _history = history.Under(machine);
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
    }

    /// <summary>Of the latest tick.</summary>
    public long Time => _time;

    public long BookedUntil(int motion) => _tracks[motion].BookedUntil;

    /// <summary>Call <see cref="Tick"/> with its time first.</summary>
    public void Add(int motion, in Sample sample) => _tracks[motion].Add(sample);

    public byte[] Save(int era)
    {
        Flush();
        return Checkpoint.Save(_time, era, Parts());
    }

    public EraPass Copy()
    {
        Flush();
        var copy = new EraPass(_machine, _zone, _history) { _time = _time, _workToCome = new(_workToCome) };
        foreach (var (original, copied) in States().Zip(copy.States()))
        {
            StateCodec.Load(copied, StateCodec.Save(original));
        }

        return copy;
    }

    /// <summary>
    /// Gives the pass that goes on under the modified machine, in which each part has used the share that it had here.
    /// This one is of no use after that.
    /// </summary>
    public EraPass HandOverTo(Machine modified)
    {
        var next = new EraPass(modified, _zone, _history) { _time = _time };
        Checkpoint.Read(Save(era: 0)).LoadInto(modified, next.Parts());
        foreach (var wear in next._wears)
        {
            if (WearOf(wear.Component.Id) is { } earlier)
            {
                wear.TakeOverFrom(earlier, _history);
            }
        }

        // The work on a part that is added could not be done so far.
        var toCome = _workToCome.Select(record => record.Id).ToHashSet();
        next._workToCome = new(
            next.Work().Where(record => toCome.Contains(record.Id) || WearOf(record.Subject) is null)
        );
        return next;
    }

    /// <summary>
    /// Call it after the last tick. Measuring changes the state, so the pass is of no use after that.
    /// </summary>
    public MachineTotals Totals()
    {
        Flush();
        return new([.. _tracks.Select(track => track.Totals())], [.. _wears.Select(wear => wear.Totals())]);
    }

    public void ListenForLifts(Action<MeasuredLift> listener) =>
        Array.ForEach(_tracks, track => track.ListenForLifts(listener));

    public void AnnounceOpenLifts() => Array.ForEach(_tracks, track => track.AnnounceOpenLift());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void DoWorkUpTo(long time)
    {
        while (_workToCome.Count > 0 && _workToCome.Peek().At <= time)
        {
            Do(_workToCome.Dequeue());
        }
    }

    /// <summary>The machine's time moves on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Tick(long now)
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

    private void Flush() => Array.ForEach(_blocks, block => block.Flush());

    private Wear? WearOf(string id) => Array.Find(_wears, wear => wear.Component.Id == _machine.CurrentId(id));

    private IEnumerable<WorkDone> Work() =>
        _history.Records.Where(record => record.ChangesFrom == record.At && WearOf(record.Subject) is not null);

    private void Do(WorkDone record)
    {
        Flush();
        var wear = WearOf(record.Subject)!;
        wear.Do(record, wear.Component.Motions.Select(motion => _tracks[motion.Index].UnseenAt(record.At)));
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
