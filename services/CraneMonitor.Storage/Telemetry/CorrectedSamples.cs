using System.Runtime.CompilerServices;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>
/// One reading of a machine's samples as the pass takes them: in time order, without those that are set aside or left
/// out, and with shifted spans moved. Every user of the pass reads through it.
/// </summary>
internal sealed class CorrectedSamples(ITelemetryStore store, Machine machine, ServiceHistory history)
{
    private readonly TimeCorrections _corrections = new(history.Under(machine));
    private readonly string[] _motions = [.. machine.Motions.Select(motion => motion.Id)];
    private readonly long[] _dropped = new long[machine.Motions.Count];

    /// <summary>The earliest time at which a sample that counts is stored, from the start of the reading on.</summary>
    public long? FirstStored { get; private set; }

    /// <summary>How many of the motion's samples were read and not given, or merged into another.</summary>
    public long Dropped(string motion) => _dropped[Array.IndexOf(_motions, motion)];

    /// <summary>Batches that are never empty. The range is half-open, and in the time at which samples count.</summary>
    public IAsyncEnumerable<MotionSample[]> ReadAsync(long from, long to, CancellationToken cancel) =>
        _corrections.AppliesFrom(from) ? ReadCorrectedAsync(from, to, cancel) : ReadAsStoredAsync(from, to, cancel);

    private async IAsyncEnumerable<MotionSample[]> ReadAsStoredAsync(
        long from,
        long to,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        await foreach (var batch in store.ReadAsync(machine, _motions, from, to, cancel))
        {
            if (batch.Length > 0)
            {
                FirstStored ??= batch[0].Sample.Time;
                yield return batch;
            }
        }
    }

    private async IAsyncEnumerable<MotionSample[]> ReadCorrectedAsync(
        long from,
        long to,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        var sources = OpenSources(from, Math.Min(to, MotionSeries.EndOfTime), cancel);
        try
        {
            List<MotionSample> held = [];
            await foreach (var batch in TimeOrderMerge.ReadAsync(sources.Count, from, to, ReadPageAsync, cancel))
            {
                foreach (var (source, sample) in batch)
                {
                    Append(held, new MotionSample(sources[source].Motion, sample));
                }

                // The last one stays, because the next batch may begin with another of its motion and time.
                if (held.Count > 1)
                {
                    yield return [.. held[..^1]];
                    held.RemoveRange(0, held.Count - 1);
                }
            }

            if (held.Count > 0)
            {
                yield return [.. held];
            }
        }
        finally
        {
            foreach (var source in sources)
            {
                await source.Batches.DisposeAsync();
            }
        }

        async ValueTask<long> ReadPageAsync(int source, long start, long end, List<Sample> page, CancellationToken _)
        {
            if (!await sources[source].Batches.MoveNextAsync())
            {
                return end;
            }

            Correct(sources[source], from, page);
            return start;
        }
    }

    // Each motion's samples that no shift moves, and then those of each shift. Every source is in time order.
    private List<Source> OpenSources(long from, long to, CancellationToken cancel)
    {
        List<Source> sources = [];
        foreach (var (index, motion) in _motions.Index())
        {
            Open(null, from, to);
            foreach (var shift in _corrections.Shifts.Where(shift => shift.IsFor(motion)))
            {
                Open(shift, Math.Max(shift.From, from - shift.ShiftMs), Math.Min(shift.To, to - shift.ShiftMs));
            }

            void Open(TimeCorrections.Span? shift, long start, long end)
            {
                if (start < end)
                {
                    var batches = store.ReadAsync(machine, [motion], start, end, cancel);
                    sources.Add(new Source(index, shift, batches.GetAsyncEnumerator(cancel)));
                }
            }
        }

        return sources;
    }

    private void Correct(Source source, long from, List<Sample> page)
    {
        var motion = _motions[source.Motion];
        foreach (var (_, sample) in source.Batches.Current)
        {
            if (!ReferenceEquals(_corrections.ShiftOf(motion, sample.Time), source.Shift))
            {
                continue;
            }

            if (_corrections.Drops(motion, sample.Time))
            {
                _dropped[source.Motion]++;
                continue;
            }

            if (sample.Time >= from && sample.Time < (FirstStored ?? long.MaxValue))
            {
                FirstStored = sample.Time;
            }

            page.Add(sample with { Time = sample.Time + (source.Shift?.ShiftMs ?? 0) });
        }
    }

    // A shifted sample that lands on another's time is laid over it, as a later message would be.
    private void Append(List<MotionSample> samples, MotionSample next)
    {
        if (samples is [.., var last] && last.Motion == next.Motion && last.Sample.Time == next.Sample.Time)
        {
            samples[^1] = last with { Sample = last.Sample.Merge(next.Sample) };
            _dropped[next.Motion]++;
            return;
        }

        samples.Add(next);
    }

    private sealed record Source(int Motion, TimeCorrections.Span? Shift, IAsyncEnumerator<MotionSample[]> Batches);
}
