namespace CraneMonitor.Simulator.Planning;

/// <summary>What one axis really does over some time, in time order. It begins with no load.</summary>
internal sealed class Track(Axis axis, double origin)
{
    public Axis Axis => axis;

    public List<Run> Runs { get; } = [];

    public List<LoadChange> Loads { get; } = [];

    /// <summary>Where the last run leaves it.</summary>
    public double Position => Runs.Count > 0 ? Runs[^1].To : origin;

    public double Origin => origin;

    public void ChangeLoad(long start, long end, double to) =>
        Loads.Add(new(start, Math.Max(end, start + 2), Loads.Count > 0 ? Loads[^1].To : 0, to));

    public void Append(Track later, long delay)
    {
        Runs.AddRange(later.Runs.Select(run => run.Delayed(delay)));
        Loads.AddRange(
            later.Loads.Select(change => change with { Start = change.Start + delay, End = change.End + delay })
        );
    }

    /// <summary>The index of the last run that has begun by then, or -1.</summary>
    public int RunAt(long time) => LastBy(Runs, time, run => run.Open);

    /// <summary>The last change that has begun by then, or one that leaves no load.</summary>
    public LoadChange LoadAt(long time) =>
        LastBy(Loads, time, change => change.Start) is >= 0 and var index ? Loads[index] : new(0, 1, 0, 0);

    private static int LastBy<T>(List<T> items, long time, Func<T, long> start)
    {
        var (low, high) = (0, items.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = start(items[middle]) <= time ? (middle + 1, high) : (low, middle);
        }

        return low - 1;
    }
}
