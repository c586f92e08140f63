using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Ingest.Clocks;

/// <summary>What the store holds of one motion around the times of some new samples.</summary>
internal sealed class StoredWindow
{
    /// <summary>A stored sample that is further away says nothing about a new one.</summary>
    public const long NearMs = 12_000;

    private const int MostLookedAt = 32;

    // Slots are NearMs long, so a sample's neighbours are in its own slot or the next on either side.
    private readonly Dictionary<long, List<Sample>> _slots = [];
    private readonly Dictionary<long, long> _lastInSlot = [];

    /// <summary>The time of the first stored sample after all the new ones.</summary>
    public long NextStored { get; private set; } = long.MaxValue;

    /// <param name="setAside">The times of stored samples that do not count.</param>
    public static async Task<StoredWindow> ReadAsync(
        ITelemetryStore store,
        List<Delivery> deliveries,
        HashSet<long> setAside,
        CancellationToken cancel
    )
    {
        var (machine, motion, _) = deliveries[0].Series;
        var newest = deliveries.Max(delivery => delivery.Last);
        var slots = deliveries.SelectMany(one => one.Series.Samples).Select(one => one.Time / NearMs).ToHashSet();
        var window = new StoredWindow();
        foreach (var (from, to) in RangesAround(slots))
        {
            // The last range is read on to whatever comes next.
            var end = to > newest ? MotionSeries.EndOfTime : to;
            await foreach (var batch in store.ReadAsync(machine, [motion], from, end, cancel))
            {
                foreach (var (_, sample) in batch.Where(one => !setAside.Contains(one.Sample.Time)))
                {
                    var slot = sample.Time / NearMs;
                    if (slots.Contains(slot - 1) || slots.Contains(slot) || slots.Contains(slot + 1))
                    {
                        window.Add(sample);
                    }

                    window._lastInSlot[slot] = sample.Time;
                    if (sample.Time > newest)
                    {
                        window.NextStored = Math.Min(window.NextStored, sample.Time);
                    }
                }

                if (window.NextStored < long.MaxValue && batch is [.., var last] && last.Sample.Time > newest + NearMs)
                {
                    break;
                }
            }
        }

        return window;
    }

    /// <summary>Lays it over any sample of its time, as the store will.</summary>
    public void Add(Sample sample)
    {
        var slot = sample.Time / NearMs;
        if (!_slots.TryGetValue(slot, out var samples))
        {
            samples = _slots[slot] = [];
        }

        var index = FirstFrom(samples, sample.Time);
        if (index < samples.Count && samples[index].Time == sample.Time)
        {
            samples[index] = samples[index].Merge(sample);
        }
        else
        {
            samples.Insert(index, sample);
        }

        _lastInSlot[slot] = Math.Max(sample.Time, _lastInSlot.GetValueOrDefault(slot));
    }

    public Sample? At(long time)
    {
        if (!_slots.TryGetValue(time / NearMs, out var samples))
        {
            return null;
        }

        var index = FirstFrom(samples, time);
        return index < samples.Count && samples[index].Time == time ? samples[index] : null;
    }

    /// <summary>Storing it would change nothing.</summary>
    public bool Holds(Sample sample) => At(sample.Time) is { } stored && stored.Merge(sample) == stored;

    /// <summary>The stored samples go on to that time, or resume soon after it.</summary>
    public bool Reaches(long time)
    {
        for (var slot = time / NearMs; slot <= (time + ClockStep.LongestPauseMs) / NearMs; slot++)
        {
            if (_lastInSlot.GetValueOrDefault(slot) >= time)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A sample of that time would lie on a stored one, or between two that are near.</summary>
    public bool Surrounds(long time) =>
        At(time) is not null
        || (Nearest(time, -1, SignalSet.None) is not null && Nearest(time, 1, SignalSet.None) is not null);

    /// <summary>The nearest other sample that carries the signal, if it is near enough.</summary>
    /// <param name="direction">-1 for an earlier one, and 1 for a later one.</param>
    public Sample? Nearest(long time, int direction, SignalSet signal)
    {
        var lookedAt = 0;
        for (var step = 0; step < 2; step++)
        {
            if (!_slots.TryGetValue((time / NearMs) + (step * direction), out var samples))
            {
                continue;
            }

            var index = direction > 0 ? FirstFrom(samples, time + 1) : FirstFrom(samples, time) - 1;
            for (; index >= 0 && index < samples.Count; index += direction)
            {
                if (++lookedAt > MostLookedAt || Math.Abs(samples[index].Time - time) > NearMs)
                {
                    return null;
                }

                if (Comparison.SignalsOf(samples[index]).HasFlag(signal))
                {
                    return samples[index];
                }
            }
        }

        return null;
    }

    private static List<(long From, long To)> RangesAround(HashSet<long> slots)
    {
        List<(long From, long To)> ranges = [];
        foreach (var slot in slots.Order())
        {
            var from = (slot - 1) * NearMs;
            var to = ((slot + 2) * NearMs) + ClockStep.LongestPauseMs;
            if (ranges is [.., var last] && from <= last.To)
            {
                ranges[^1] = (last.From, to);
            }
            else
            {
                ranges.Add((from, to));
            }
        }

        return ranges;
    }

    private static int FirstFrom(List<Sample> samples, long time)
    {
        var low = 0;
        var high = samples.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (samples[middle].Time < time)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
