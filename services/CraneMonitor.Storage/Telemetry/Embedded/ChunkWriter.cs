using System.Runtime.InteropServices;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Telemetry.Embedded;

/// <summary>
/// Decides which chunks a change rewrites. Samples that fall inside a chunk are merged into it. Others become a small chunk
/// of their own, and now and then a run of small neighbours is joined, so an append seldom touches what is stored.
/// </summary>
internal sealed class ChunkWriter(ChunkTable table)
{
    /// <summary>A chunk of this many samples is not joined to others again.</summary>
    private const int FullSize = ChunkCodec.MostSamples / 2;
    private const int LongestRun = 512;

    /// <summary>A prime, so that live samples and a backlog that take turns both get joined.</summary>
    private const int WritesBetweenJoins = 31;

    private readonly Dictionary<long, int> _writesSinceJoin = [];
    private readonly List<Sample> _stored = [];
    private readonly List<Sample> _merged = [];
    private readonly List<ChunkSpan> _run = [];

    /// <summary>The samples are in time order, one for each time.</summary>
    public void Write(Series series, ReadOnlySpan<Sample> samples)
    {
        var writes = (_writesSinceJoin.GetValueOrDefault(series.Id) + 1) % WritesBetweenJoins;
        _writesSinceJoin[series.Id] = writes;
        var longestRun = writes == 0 || samples.Length >= FullSize / 4 ? LongestRun : 0;
        while (!samples.IsEmpty)
        {
            _run.Clear();
            var before = CollectSmall(table.Before(series, samples[0].Time), longestRun);
            int count;
            if (before is { } around && around.Last >= samples[0].Time)
            {
                count = CountBefore(samples, around.Last + 1);
                _run.Clear();
                _run.Add(around);
            }
            else
            {
                _run.Reverse();
                var after = CollectSmall(table.After(series, samples[0].Time), longestRun);
                count = CountBefore(samples, after?.First ?? long.MaxValue);
            }

            if (count == 0)
            {
                throw new InvalidDataException("The index of the chunks is out of order.");
            }

            ReplaceRun(series, samples[..count]);
            samples = samples[count..];
        }
    }

    public void Delete(Series series, long from, long to)
    {
        table.DeleteInside(series, from, to);
        foreach (var edge in new[] { from, to - 1 })
        {
            foreach (var chunk in table.Before(series, edge).Take(1).Where(chunk => chunk.Last >= from).ToList())
            {
                _stored.Clear();
                table.Take(series, chunk, _stored);
                _stored.RemoveAll(sample => sample.Time >= from && sample.Time < to);
                table.Insert(series, _stored);
            }
        }
    }

    /// <summary>Adds the small chunks at the start to the run, and gives the very first chunk, of whatever size.</summary>
    private ChunkSpan? CollectSmall(IEnumerable<ChunkSpan> neighbours, int longestRun)
    {
        ChunkSpan? nearest = null;
        foreach (var chunk in neighbours)
        {
            nearest ??= chunk;
            if (chunk.Count >= FullSize || _run.Count >= longestRun)
            {
                break;
            }

            _run.Add(chunk);
        }

        return nearest;
    }

    private void ReplaceRun(Series series, ReadOnlySpan<Sample> samples)
    {
        _stored.Clear();
        _merged.Clear();
        foreach (var chunk in _run)
        {
            table.Take(series, chunk, _stored);
        }

        var next = 0;
        foreach (ref readonly var stored in CollectionsMarshal.AsSpan(_stored))
        {
            while (next < samples.Length && samples[next].Time < stored.Time)
            {
                _merged.Add(samples[next++]);
            }

            _merged.Add(
                next < samples.Length && samples[next].Time == stored.Time ? stored.Merge(samples[next++]) : stored
            );
        }

        _merged.AddRange(samples[next..]);
        table.Insert(series, _merged);
    }

    private static int CountBefore(ReadOnlySpan<Sample> samples, long time)
    {
        var count = 0;
        while (count < samples.Length && samples[count].Time < time)
        {
            count++;
        }

        return count;
    }
}
