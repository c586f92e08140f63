using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Logs;

/// <summary>
/// Sorts any number of samples by time in bounded memory: sorted runs in a temporary file, then a merge.
/// Those with one time keep their order, or reverse it if the file runs newest first.
/// </summary>
internal sealed class SampleSorter(int runLength = 1 << 18) : IDisposable
{
    private const int MergeBlock = 512;
    private const int SamplesPerReport = 1 << 16;

    private static readonly int SampleBytes = Unsafe.SizeOf<MotionSample>();

    private readonly MotionSample[] _run = GC.AllocateUninitializedArray<MotionSample>(runLength);
    private readonly Dictionary<int, long> _lastTimes = [];
    private FileStream? _file;
    private long _count;
    private long _risesLessFalls;

    public bool Add(in MotionSample sample)
    {
        ref var last = ref CollectionsMarshal.GetValueRefOrAddDefault(_lastTimes, sample.Motion, out var seen);
        _risesLessFalls += seen ? Math.Sign(sample.Sample.Time - last) : 0;
        last = sample.Sample.Time;

        // Runs are stored unsorted, because the order of ties is known only at the end.
        if (_count > 0 && _count % runLength == 0)
        {
            Write(_run, _count - runLength);
        }

        _run[_count++ % runLength] = sample;
        return true;
    }

    public void Drain(SampleTaker take, Action<double> report)
    {
        var direction = _risesLessFalls < 0 ? -1 : 1;
        var keys = new (long Time, int Place)[Math.Min(_count, runLength)];
        var runs = (int)((_count + runLength - 1) / runLength);

        // The last run is still in memory, so it goes first.
        for (var index = runs - 1; index >= 0; index--)
        {
            var start = (long)index * runLength;
            var run = _run.AsSpan(0, (int)Math.Min(runLength, _count - start));
            if (index < runs - 1)
            {
                Read(run, start);
            }

            if (direction < 0)
            {
                run.Reverse();
            }

            Sort(run, keys.AsSpan(0, run.Length));
            if (runs == 1)
            {
                foreach (ref readonly var sample in run)
                {
                    take(sample);
                }

                return;
            }

            Write(run, start);
            report(0.5 * (runs - index) / runs);
        }

        Merge(runs, direction, take, report);
    }

    public void Dispose() => _file?.Dispose();

    private static void Sort(Span<MotionSample> run, Span<(long Time, int Place)> keys)
    {
        var sorted = true;
        for (var i = 0; i < run.Length; i++)
        {
            keys[i] = (run[i].Sample.Time, i);
            sorted &= i == 0 || keys[i - 1].Time <= keys[i].Time;
        }

        if (!sorted)
        {
            keys.Sort(run);
        }
    }

    private void Merge(int runs, int direction, SampleTaker take, Action<double> report)
    {
        var blocks = new MotionSample[runs * MergeBlock];
        var taken = new int[runs];
        var heads = new PriorityQueue<int, (long Time, int Place)>(runs);

        void Advance(int run)
        {
            var start = ((long)run * runLength) + taken[run];
            var left = Math.Min(runLength - taken[run], _count - start);
            if (left > 0)
            {
                if (taken[run] % MergeBlock == 0)
                {
                    Read(blocks.AsSpan(run * MergeBlock, (int)Math.Min(MergeBlock, left)), start);
                }

                heads.Enqueue(
                    run,
                    (blocks[(run * MergeBlock) + (taken[run] % MergeBlock)].Sample.Time, run * direction)
                );
            }
        }

        for (var run = 0; run < runs; run++)
        {
            Advance(run);
        }

        for (long done = 1; heads.TryDequeue(out var run, out _); done++)
        {
            take(blocks[(run * MergeBlock) + (taken[run]++ % MergeBlock)]);
            Advance(run);
            if (done % SamplesPerReport == 0)
            {
                report(0.5 + (0.5 * done / _count));
            }
        }
    }

    private void Write(ReadOnlySpan<MotionSample> samples, long start) =>
        ScratchFile.Write(_file ??= ScratchFile.Create(), MemoryMarshal.AsBytes(samples), start * SampleBytes);

    private void Read(Span<MotionSample> samples, long start)
    {
        _file!.Position = start * SampleBytes;
        _file.ReadExactly(MemoryMarshal.AsBytes(samples));
    }
}
