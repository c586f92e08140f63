using System.Runtime.CompilerServices;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Components;

/// <summary>Adds up one part's damage as steps pass.</summary>
internal abstract class Wear(Component component) : ICarried
{
    private readonly Motion[] _motions = [.. component.Motions];

    // A formula reads a position only for a drum's layer. Parts that follow a path set the position themselves.
    private readonly bool _readsPosition = component.Place.ByLayer.Count > 0;
    private readonly Fitting _fitting = new();
    private bool _beganLate;

    // What modifications would have added to the share that it had used, or taken from it, by another limit.
    private double _heldShare;

    public Component Component => component;

    protected LoadWatch Watch { get; } = new(component);

    protected Pose Pose { get; } = new(component.Place.Group.Machine.Motions.Count);

    protected ReadOnlySpan<Motion> Motions => _motions;

    public void Add(StepBlock block)
    {
        Watch.Add(block);
        Count(block);
    }

    public ComponentTotals Totals()
    {
        Dictionary<string, double> figures = [];
        var measured = Share(figures);
        if (figures.TryGetValue("limit_h", out var limit))
        {
            figures["limit_h"] = limit / _fitting.Scale;
        }

        return _fitting.Complete(
            new(component.Id, measured, figures, Watch.HighestLoads(), Watch.Exceedance, Map())
            {
                BeganLate = _beganLate,
            }
        );
    }

    /// <param name="unseen">For each of its motions, up to the time of the work.</param>
    public void Do(WorkDone record, IEnumerable<(double Missed, double Entered)> unseen)
    {
        switch (record.Work)
        {
            case Replacement or Overhaul:
                _fitting.Begin(record.Id, Share([]), component.ScaleFor(record.Work), unseen);
                var fitting = StateCodec.Save(_fitting).ToArray();
                StateCodec.Load(this, StateCodec.Save(component.NewWear()));
                StateCodec.Load(_fitting, fitting);
                break;
            case Inspection:
                Watch.Clear();
                break;
            default:
                _fitting.KeepInLifetime(Rework(record.Work));
                break;
        }
    }

    public void BeginLate() => _beganLate = true;

    /// <summary>
    /// At a modification, once it has loaded what it could of the earlier state: holds the share that was used. The
    /// earlier wear is of no use after this.
    /// </summary>
    public void TakeOverFrom(Wear earlier, ServiceHistory history)
    {
        // A part of another kind has loaded nothing.
        StateCodec.Load(_fitting, StateCodec.Save(earlier._fitting));
        StateCodec.Load(Watch, StateCodec.Save(earlier.Watch));

        var fitted = history.Records.FirstOrDefault(record => record.Id == _fitting.Record);
        var scale = fitted is null ? 1 : component.ScaleFor(fitted.Work);
        var share = _fitting.Rescale(scale, earlier._heldShare + earlier.Measure([]));

        // Measuring changes the state, so a copy is measured.
        var copy = component.NewWear();
        StateCodec.Load(copy, StateCodec.Save(this));
        _heldShare = share - copy.Measure([]);
    }

    public virtual void Carry(StateCodec state)
    {
        Watch.Carry(state);
        _fitting.Carry(state);
        state.Carry(ref _beganLate);
        if (state.Format >= 2)
        {
            state.Carry(ref _heldShare);
        }
    }

    protected abstract void Count(StepBlock block);

    /// <summary>Gives the consumed share so far, and adds the figures of its kind.</summary>
    protected abstract double Measure(Dictionary<string, double> figures);

    protected virtual RopeMap? Map() => null;

    /// <summary>Applies work that changes the part without replacing it, and gives how much less it measures after.</summary>
    protected virtual double Rework(Work work) => 0;

    /// <summary>Poses a lane's worth of steps from <paramref name="row"/> on, at their ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void PoseFrom(StepBlock block, int row)
    {
        foreach (var motion in _motions)
        {
            var steps = block[motion.Index];
            Pose.Load[motion.Index] = Lanes.Load(steps.Load, row);
            if (_readsPosition)
            {
                Pose.Position[motion.Index] = Lanes.Select(
                    steps.Where(row, StepFlags.Located),
                    Lanes.Load(steps.To, row),
                    double.NaN
                );
            }
        }
    }

    /// <summary>Of those steps: 1, or −1 where one is taken back.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Lanes SharesFrom(StepBlock block, int row)
    {
        Lanes share = 1;
        foreach (var motion in _motions)
        {
            share *= Lanes.Load(block[motion.Index].Share, row);
        }

        return share;
    }

    /// <summary>Poses one step at its end, in every lane, and gives its share.</summary>
    protected double PoseAt(StepBlock block, int row)
    {
        var share = 1.0;
        foreach (var motion in _motions)
        {
            var steps = block[motion.Index];
            Pose.Load[motion.Index] = steps.Load[row];
            Pose.Position[motion.Index] = steps.Has(row, StepFlags.Located) ? steps.To[row] : double.NaN;
            share *= steps.Share[row];
        }

        return share;
    }

    private double Share(Dictionary<string, double> figures) => Math.Max(0, Measure(figures) + _heldShare);
}
