using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Components;

/// <summary>What a component's wear keeps when its part is replaced: which installation is in place, and what the earlier ones used.</summary>
internal sealed class Fitting : ICarried
{
    // Two numbers for each earlier installation: its record's id, and its measured use.
    private double[] _ended = [];

    // Two for each of the component's motions: the missed and the entered seconds up to the fitting.
    private double[] _unseenBefore = [];
    private long _record;
    private double _scale = 1;
    private double _lifetimeBefore;

    /// <summary>This installation's limit is another than the machine file's, by this factor on its use.</summary>
    public double Scale => _scale;

    /// <summary>The id of the record that began it; 0 for the first.</summary>
    public long Record => _record;

    /// <summary>
    /// The machine file's limit has changed, and this installation keeps its own. Gives what it must measure from now
    /// on to have used the same share.
    /// </summary>
    public double Rescale(double scale, double measured)
    {
        var rescaled = measured * (_scale / scale);
        _lifetimeBefore += measured - rescaled;
        _scale = scale;
        return rescaled;
    }

    public void Begin(
        long record,
        double measuredByLast,
        double scale,
        IEnumerable<(double Missed, double Entered)> unseen
    )
    {
        (_ended, _lifetimeBefore) = ([.. _ended, _record, measuredByLast * _scale], _lifetimeBefore + measuredByLast);
        (_record, _scale, _unseenBefore) = (
            record,
            scale,
            [.. unseen.SelectMany(motion => new[] { motion.Missed, motion.Entered })]
        );
    }

    /// <summary>Damage has left with a piece of the part. It was done all the same.</summary>
    public void KeepInLifetime(double removed) => _lifetimeBefore += removed;

    public ComponentTotals Complete(ComponentTotals totals) =>
        totals with
        {
            Measured = totals.Measured * _scale,
            Lifetime = _lifetimeBefore + totals.Measured,
            Fitting = new(
                _record,
                _scale,
                [.. _unseenBefore.Chunk(2).Select(pair => new UnseenTime(pair[0], pair[1]))],
                [.. _ended.Chunk(2).Select(pair => new EndedInstallation((long)pair[0], pair[1]))]
            ),
        };

    public void Carry(StateCodec state)
    {
        state.Carry(ref _ended);
        state.Carry(ref _unseenBefore);
        state.Carry(ref _record);
        state.Carry(ref _scale);
        state.Carry(ref _lifetimeBefore);
    }
}
