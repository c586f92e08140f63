using CraneMonitor.Life.Components.Ropes;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Dashboard.Parts;

/// <summary>A length of rope, in metres from the fixed end, with the most damage that it has at any point.</summary>
internal sealed record Stretch(double From, double To, double Damage)
{
    public double Middle => (From + To) / 2;
}

/// <summary>The rope from <paramref name="From"/> to <paramref name="To"/> runs over this bend between these hook positions.</summary>
internal sealed record Passage(RopeBend Bend, double From, double To, double LowestHook, double HighestHook);

/// <summary>Turns a rope's damage map into directions for an inspector.</summary>
internal static class RopeGuide
{
    /// <summary>A stretch is worth a look if it has this share of the worst damage.</summary>
    public const double NearlyWorst = 0.9;

    // Nobody inspects two stretches apart that lie closer than this.
    private const double JoinedWithinM = 1;

    /// <summary>The worst first.</summary>
    public static List<Stretch> WorstStretches(RopeMap map)
    {
        var threshold = NearlyWorst * map.Damage.DefaultIfEmpty().Max();
        List<Stretch> stretches = [];
        foreach (
            var (index, damage) in map.Damage.Index().Where(segment => segment.Item > 0 && segment.Item >= threshold)
        )
        {
            var (from, to) = (index * map.SegmentM, (index + 1) * map.SegmentM);
            if (stretches.Count > 0 && from - stretches[^1].To <= JoinedWithinM)
            {
                stretches[^1] = stretches[^1] with { To = to, Damage = Math.Max(damage, stretches[^1].Damage) };
            }
            else
            {
                stretches.Add(new(from, to, damage));
            }
        }

        return [.. stretches.OrderByDescending(stretch => stretch.Damage)];
    }

    /// <summary>The map in at most so many cells. Each keeps its worst segment, so that no peak is averaged away.</summary>
    public static List<Stretch> Cells(RopeMap map, int most)
    {
        var size = Math.Max(1, (map.Damage.Count + most - 1) / most);
        return
        [
            .. map
                .Damage.Chunk(size)
                .Select(
                    (cell, index) =>
                        new Stretch(
                            index * size * map.SegmentM,
                            ((index * size) + cell.Length) * map.SegmentM,
                            cell.Max()
                        )
                ),
        ];
    }

    /// <summary>The sheaves and drum that some of this stretch reaches within the travel.</summary>
    public static IEnumerable<Passage> Passages(Rope rope, double from, double to)
    {
        var (route, lowest) = (rope.Route, rope.Motion.LowestPosition);
        foreach (var bend in route.Bends.Where(bend => bend.Falls > 0))
        {
            var (bottom, top) = (route.PointAt(bend, lowest), route.PointAt(bend, lowest + rope.Motion.Travel!.Value));
            var (first, last) = (Math.Max(from, Math.Min(bottom, top)), Math.Min(to, Math.Max(bottom, top)));
            if (first <= last)
            {
                var (a, b) = (route.PositionOf(bend, first), route.PositionOf(bend, last));
                yield return new(bend, first, last, Math.Min(a, b), Math.Max(a, b));
            }
        }
    }
}
