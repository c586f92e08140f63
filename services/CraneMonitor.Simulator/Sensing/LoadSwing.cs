using CraneMonitor.Simulator.Planning;

namespace CraneMonitor.Simulator.Sensing;

/// <summary>The slow, dying swing of a load that has just left the ground, or whose crane begins to travel.</summary>
internal sealed class LoadSwing
{
    private const double DecayMs = 4000;
    private const long SettleMs = 20_000;
    private const double LowestHz = 0.3;
    private const double HighestHz = 1;

    private readonly List<long> _starts = [];
    private readonly double _share;
    private readonly Dice _dice;

    /// <param name="share">Of the load, at first.</param>
    public LoadSwing(HourPlan plan, Track track, double share, Dice dice)
    {
        _share = share;
        _dice = dice;
        var liftOffs = track.Loads.Where(change => change.From == 0).Select(change => change.End);
        var travels = plan.Tracks.Where(other => !other.Axis.Lead.HasLoad).SelectMany(other => other.Runs);
        foreach (var time in liftOffs.Concat(travels.Select(run => run.Start)).Order())
        {
            var hasSettled = _starts.Count == 0 || time >= _starts[^1] + SettleMs;
            if (hasSettled && track.LoadAt(time).At(time) > 0)
            {
                _starts.Add(time);
            }
        }
    }

    public IEnumerable<Spell> Spells => _starts.Select(start => new Spell(start, start + SettleMs));

    /// <summary>Multiplies the static load.</summary>
    public double FactorAt(long time)
    {
        var found = _starts.BinarySearch(time);
        var index = found >= 0 ? found : ~found - 1;
        if (index < 0 || time >= _starts[index] + SettleMs)
        {
            return 1;
        }

        var elapsed = time - _starts[index];
        var hertz = _dice.For(_starts[index]).Between(LowestHz, HighestHz);
        return 1 + _share * Math.Exp(-elapsed / DecayMs) * Math.Sin(Math.Tau * hertz * elapsed / 1000);
    }
}
