using System.Runtime.CompilerServices;
using CraneMonitor.Life.Mechanics;

namespace CraneMonitor.Life.Components.Ropes;

/// <summary>
/// Amounts along a rope, kept as differences from one segment to the next. A mark adds to all the rope beyond a point, given
/// in segments. The segment that it lies in takes its share.
/// </summary>
/// <param name="sets">How many sets of marks are made together.</param>
internal sealed class RopeMarks(int sets)
{
    // For each set in turn, a lane's worth of segments, of what these take, and of what the next ones take.
    private readonly double[] _segments = new double[sets * Lanes.Count];
    private readonly double[] _within = new double[sets * Lanes.Count];
    private readonly double[] _beyond = new double[sets * Lanes.Count];
    private int _count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Mark(double[] differences, double point, double amount)
    {
        var index = double.ConvertToIntegerNative<int>(point);
        var beyond = (point - Math.Floor(point)) * amount;
        if (point < 0 || index >= differences.Length - 1)
        {
            (index, beyond) = (point < 0 ? 0 : differences.Length - 2, 0);
        }

        differences[index] += amount - beyond;
        differences[index + 1] += beyond;
    }

    public static double Worst(double[] differences)
    {
        var (sum, worst) = (0.0, double.NegativeInfinity);
        foreach (var difference in differences)
        {
            sum += difference;
            worst = sum > worst ? sum : worst;
        }

        return worst;
    }

    /// <summary>The first run of segments that have at least this much.</summary>
    public static (int First, int Count) FirstStretch(double[] differences, double least)
    {
        var (first, count, sum) = (0, 0, 0.0);
        for (var index = 0; index < differences.Length && (count == 0 || index == first + count); index++)
        {
            sum += differences[index];
            (first, count) = sum >= least ? (index - count, count + 1) : (first, count);
        }

        return (first, count);
    }

    /// <summary>Each segment takes the worst of the old ones that it overlaps. Rope from beyond the map has not been bent.</summary>
    public static double[] Moved(double[] differences, Func<double, double> cameFrom)
    {
        var sum = 0.0;
        double[] old = [.. differences.Select(difference => sum += difference)];
        double[] moved =
        [
            .. old.Select((_, index) => Math.Max(At(cameFrom(index + 1e-6)), At(cameFrom(index + 1 - 1e-6)))),
        ];
        return [.. moved.Select((value, index) => value - (index == 0 ? 0 : moved[index - 1]))];

        double At(double point) => point >= 0 && point < old.Length ? old[(int)point] : 0;
    }

    /// <summary>Prepares a set: what <see cref="Mark"/> does, for each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prepare(double[] differences, Lanes point, Lanes amount)
    {
        var segment = Lanes.Min(Lanes.Max(Lanes.Floor(point), 0), differences.Length - 2);
        var beyond = ((point - segment) * amount) & Lanes.Equal(segment, Lanes.Floor(point));
        segment.Store(_segments, _count);
        (amount - beyond).Store(_within, _count);
        beyond.Store(_beyond, _count);
        _count += Lanes.Count;
    }

    /// <summary>Makes the marks lane by lane, which is the order of the steps, so that each sum rounds as it would step by step.</summary>
    public void Apply(double[] differences)
    {
        var segments = _segments.AsSpan(0, _count);
        var within = _within.AsSpan(0, segments.Length);
        var beyond = _beyond.AsSpan(0, segments.Length);
        for (var lane = 0; lane < Lanes.Count; lane++)
        {
            for (var at = lane; (uint)at < (uint)segments.Length; at += Lanes.Count)
            {
                var index = double.ConvertToIntegerNative<int>(segments[at]);
                differences[index] += within[at];
                differences[index + 1] += beyond[at];
            }
        }

        _count = 0;
    }
}
