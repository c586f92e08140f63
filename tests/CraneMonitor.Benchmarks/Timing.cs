using System.Diagnostics;

namespace CraneMonitor.Benchmarks;

internal static class Timing
{
    /// <summary>The median of seven runs, after three that let the compiler settle.</summary>
    public static double MedianSeconds(Action work) =>
        Enumerable
            .Range(0, 10)
            .Select(_ =>
            {
                var started = Stopwatch.GetTimestamp();
                work();
                return Stopwatch.GetElapsedTime(started).TotalSeconds;
            })
            .ToList()
            .Skip(3)
            .Order()
            .ElementAt(3);
}
