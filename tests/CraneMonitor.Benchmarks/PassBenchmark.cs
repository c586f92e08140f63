using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Benchmarks;

/// <summary>The pass on one core, with every component of the stacker's winch at work.</summary>
internal static class PassBenchmark
{
    /// <summary>10 Hz and always moving, with a load that differs in every sample, so that no result can be reused.</summary>
    public static IEnumerable<Sample> MovingSamples(int count)
    {
        var random = new Random(1);
        return Enumerable.Range(0, count).Select(index => new Sample(
            MotionScript.Monday + index * 100L,
            LoadKg: Math.Round((index % 750 < 375 ? 300 + index / 750 * 37 % 900 : 20) + 20 * random.NextDouble(), 1),
            PositionM: Math.Round(0.12 * (375 - Math.Abs(375 - index % 750)), 3),
            BrakeClosed: Switch.Off));
    }

    public static Task RunAsync()
    {
        var samples = MovingSamples(3_000_000).ToArray();
        long allocated = 0;
        var seconds = Timing.MedianSeconds(() =>
        {
            var pass = new LifePass(Examples.Stacker, TimeZoneInfo.Utc);
            var before = GC.GetAllocatedBytesForCurrentThread();
            foreach (ref readonly var sample in samples.AsSpan())
            {
                pass.Add(0, sample);
            }

            allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        });
        var parts = Examples.Stacker.Components.Count(part => part.GroupId == "hoist");
        Console.WriteLine($"pass: {samples.Length / seconds / 1e6:0.0} million samples a second through {parts} components; {allocated} bytes allocated in {samples.Length:#,0} samples");
        return Task.CompletedTask;
    }
}
