using CraneMonitor.Life.Fatigue;

namespace CraneMonitor.Benchmarks;

/// <summary>Exact counting with no gate, summing count × range³, beside a plain scalar sum of the same array.</summary>
internal static class RainflowBenchmark
{
    private const int Samples = 10_000_000;

    public static Task RunAsync()
    {
        var random = new Random(1);
        Run("uniform white noise", _ => random.NextDouble());
        Run("two sines, 1 % uniform noise", index => Sines(index) + 0.01 * (2 * random.NextDouble() - 1));
        Run("two sines, 1 % normal noise", index =>
            Sines(index)
            + 0.01 * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble())
        );
        return Task.CompletedTask;
    }

    private static double Sines(int index) =>
        0.7 * Math.Sin(Math.Tau * index / 1000) + 0.3 * Math.Sin(Math.Tau * index / 137);

    private static void Run(string name, Func<int, double> signal)
    {
        var values = Enumerable.Range(0, Samples).Select(signal).ToArray();
        var (cubes, total) = (default(Cubes), 0.0);
        var counting = Timing.MedianSeconds(() =>
        {
            var (rainflow, sink) = (new Rainflow(), default(Cubes));
            rainflow.Add(values, ref sink);
            rainflow.AddOpenCycles(ref sink);
            cubes = sink;
        });
        var summing = Timing.MedianSeconds(() => total = Sum(values));
        Console.WriteLine(
            $"rainflow, {name}: {Samples / counting / 1e6:0} million a second, {cubes.Cycles:#,0} cycles with Σ {cubes.Sum:0}; a plain sum ({total:0}): {Samples / summing / 1e6:0} million"
        );
    }

    private static double Sum(double[] values)
    {
        var sum = 0.0;
        foreach (var value in values)
        {
            sum += value;
        }

        return sum;
    }

    private struct Cubes : ICycleSink
    {
        public double Sum;
        public double Cycles;

        public void Add(double from, double to, double count)
        {
            var range = Math.Abs(to - from);
            (Sum, Cycles) = (Sum + count * range * range * range, Cycles + count);
        }
    }
}
