using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator;

namespace CraneMonitor.Benchmarks;

/// <summary>The pass on one core, with every component of the stacker's winch at work.</summary>
internal static class PassBenchmark
{
    private static readonly DateTimeOffset Monday = DateTimeOffset.FromUnixTimeMilliseconds(MotionScript.Monday);
    private static readonly MachineSimulation Duty = new(Examples.Stacker, TimeZoneInfo.Utc);

    /// <summary>10 Hz and always moving, with a load that differs in every sample, so that no result can be reused.</summary>
    public static IEnumerable<Sample> MovingSamples(int count)
    {
        var random = new Random(1);
        return Enumerable
            .Range(0, count)
            .Select(index => new Sample(
                MotionScript.Monday + index * 100L,
                LoadKg: Math.Round(
                    (index % 750 < 375 ? 300 + index / 750 * 37 % 900 : 20) + 20 * random.NextDouble(),
                    1
                ),
                PositionM: Math.Round(0.12 * (375 - Math.Abs(375 - index % 750)), 3),
                BrakeClosed: Switch.Off
            ));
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
        Console.WriteLine(
            $"pass: {samples.Length / seconds / 1e6:0.0} million samples a second through {parts} components; {allocated} bytes allocated in {samples.Length:#,0} samples"
        );
        RunOrdinaryDuty();
        Resume(days: 30);
        Resume(days: 300);
        return Task.CompletedTask;
    }

    /// <summary>The simulator's stacker: all three motions, with rests, ramps and sensor noise.</summary>
    private static void RunOrdinaryDuty()
    {
        var samples = Duty.Samples(Monday, Monday.AddYears(1)).Take(1_000_000).ToArray();
        var seconds = Timing.MedianSeconds(() => Feed(new LifePass(Examples.Stacker, TimeZoneInfo.Utc), samples));
        Console.WriteLine($"pass, ordinary duty: {samples.Length / seconds / 1e6:0.0} million samples a second");
    }

    /// <summary>What a ledger job does every few seconds: load the state, add 60 samples, save, and end.</summary>
    private static void Resume(int days)
    {
        const int Runs = 1000;
        var now = Monday.AddDays(days).AddHours(10);
        var state = Feed(
                new LifePass(Examples.Stacker, TimeZoneInfo.Utc),
                [.. Duty.Samples(Monday, now.AddHours(-2), Density.Sparse), .. Duty.Samples(now.AddHours(-2), now)]
            )
            .Save();
        var samples = Duty.Samples(now, now.AddDays(7)).Take(60).ToArray();
        long allocated = 0;
        var seconds = Timing.MedianSeconds(() =>
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            for (var run = 0; run < Runs; run++)
            {
                var pass = Feed(new LifePass(Examples.Stacker, TimeZoneInfo.Utc, state), samples);
                pass.Save();
                pass.End();
            }

            allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        });
        Console.WriteLine(
            $"pass, resumed after {days} days: {seconds / Runs * 1e3:0.00} ms and {allocated / Runs / 1000} kB allocated, with a state of {state.Length / 1000} kB"
        );
    }

    private static LifePass Feed(LifePass pass, MotionSample[] samples)
    {
        foreach (ref readonly var one in samples.AsSpan())
        {
            pass.Add(one.Motion, one.Sample);
        }

        return pass;
    }
}
