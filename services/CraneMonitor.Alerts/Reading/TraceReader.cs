using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Alerts.Reading;

public readonly record struct TracePoint(long Time, double Value);

/// <summary>A motion's raw signals, thinned for drawing.</summary>
/// <param name="BrakeClosed">1 for closed, 0 for open.</param>
public sealed record SignalTrace(long From, long To, IReadOnlyList<TracePoint> LoadKg, IReadOnlyList<TracePoint> PositionM, IReadOnlyList<TracePoint> BrakeClosed)
{
    public bool IsEmpty => LoadKg.Count + PositionM.Count + BrakeClosed.Count == 0;
}

public sealed class TraceReader(ITelemetryStore store)
{
    private const int Slices = 600;

    /// <summary>Keeps the lowest and the highest value of each slice of the time, so that no peak is lost.</summary>
    public async Task<SignalTrace> ReadAsync(string machine, Motion motion, long from, long to, CancellationToken cancel = default)
    {
        Extremes load = new(from, to), position = new(from, to), brake = new(from, to);
        await foreach (var batch in store.ReadAsync(machine, [motion.Id], from, to, cancel))
        {
            foreach (var (_, sample) in batch)
            {
                load.Add(sample.Time, motion.HasLoad ? motion.LoadIn(sample) : double.NaN);
                position.Add(sample.Time, motion.PositionIn(sample));
                brake.Add(sample.Time, sample.BrakeClosed switch { Switch.On => 1, Switch.Off => 0, _ => double.NaN });
            }
        }

        return new(from, to, load.Points(), position.Points(), brake.Points());
    }

    private sealed class Extremes(long from, long to)
    {
        private readonly (TracePoint Low, TracePoint High, TracePoint Last)?[] _slices = new (TracePoint, TracePoint, TracePoint)?[Slices];

        public void Add(long time, double value)
        {
            if (double.IsFinite(value))
            {
                var (point, index) = (new TracePoint(time, value), (time - from) * Slices / (to - from));
                var (low, high, _) = _slices[index] ?? (point, point, point);
                _slices[index] = (value < low.Value ? point : low, value > high.Value ? point : high, point);
            }
        }

        // The last of a slice is what holds until the next sample.
        public List<TracePoint> Points() =>
            [.. _slices.SelectMany(slice => slice is var (low, high, last) ? new[] { low, high, last } : []).Distinct().OrderBy(point => point.Time)];
    }
}
