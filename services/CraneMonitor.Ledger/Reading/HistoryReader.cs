using CraneMonitor.Life;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Reading;

public enum HistorySource
{
    Samples,
    HourPeaks,

    /// <summary>Hourly peaks, because raw samples of the range have expired.</summary>
    Expired,

    /// <summary>Hourly peaks, because the telemetry store does not answer.</summary>
    StoreUnavailable,
}

/// <param name="Value">Null where the signal stops being known.</param>
public sealed record HistoryPoint(DateTimeOffset Time, double? Value);

public sealed record HistoryGap(DateTimeOffset From, DateTimeOffset To);

/// <summary>A motion's signals over a range. Its JSON names are a public contract.</summary>
/// <param name="BucketS">From samples, each bucket keeps its extremes. Otherwise a point is the highest load of the bucket that it begins.</param>
/// <param name="BrakeClosed">1 or 0.</param>
public sealed record MotionHistory(
    DateTimeOffset From,
    DateTimeOffset To,
    HistorySource Source,
    double BucketS,
    IReadOnlyList<HistoryPoint> LoadKg,
    IReadOnlyList<HistoryPoint> PositionM,
    IReadOnlyList<HistoryPoint> BrakeClosed,
    IReadOnlyList<HistoryGap> Gaps
)
{
    /// <summary>Only in the trace of a doubt.</summary>
    internal IReadOnlyList<HistoryPoint> SpeedMps { get; init; } = [];
}

/// <summary>Reduces any range to what a chart can draw, and never loses a peak.</summary>
public sealed class HistoryReader(
    LedgerReader ledger,
    ITelemetryStore store,
    IDbContextFactory<MonitorDb> databases,
    Plant plant
)
{
    private const int Buckets = 600;
    private const long HourMs = 3_600_000;

    private static readonly TimeSpan LongestRaw = TimeSpan.FromHours(26);
    private static readonly TimeSpan ShortestTrace = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public Task<MotionHistory> ReadAsync(
        MachineView view,
        Motion motion,
        DateTimeOffset from,
        DateTimeOffset to,
        CancellationToken cancel = default
    ) => ReadAsync(view, motion, from, to, asSent: false, cancel);

    /// <summary>The stretch that raised a doubt, as the sensors sent it: impossible readings are kept.</summary>
    internal async Task<MotionHistory> TraceAsync(MachineView view, MotionDoubt doubted, CancellationToken cancel)
    {
        var motion = view.Machine.FindMotion(doubted.Motion)!;
        var from = Later(doubted.Doubt.TraceFrom, DateTimeOffset.UnixEpoch);
        var to = Later(doubted.Doubt.TraceTo, from + ShortestTrace);
        var trace = await ReadAsync(view, motion, from, to, asSent: true, cancel);

        // Beside a sound position, the speed only takes up room.
        var needsSpeed = trace.PositionM.Count == 0 || doubted.Doubt.Signal is "speed_mps" or "position_m";
        return needsSpeed ? trace : trace with { SpeedMps = [] };

        static DateTimeOffset Later(DateTimeOffset one, DateTimeOffset other) => one > other ? one : other;
    }

    private async Task<MotionHistory> ReadAsync(
        MachineView view,
        Motion motion,
        DateTimeOffset from,
        DateTimeOffset to,
        bool asSent,
        CancellationToken cancel
    )
    {
        if (from >= to || from < DateTimeOffset.UnixEpoch || to.Year > 2200)
        {
            throw new InputException("'from' must come before 'to', and both must lie in the years 1970 to 2200.");
        }

        var (start, end) = (from.ToUnixTimeMilliseconds(), to.ToUnixTimeMilliseconds());
        var empty = new MotionHistory(
            from,
            to,
            HistorySource.HourPeaks,
            0,
            [],
            [],
            [],
            [.. GapsOf(view, motion).Where(gap => gap.To > from && gap.From < to)]
        );
        if (to - from <= LongestRaw)
        {
            await using var db = await databases.CreateDbContextAsync(cancel);
            var machine = view.Machine.Id;
            var expired = await db.Set<LedgerHead>()
                .AnyAsync(head => head.Machine == machine && head.RawFrom > start, cancel);
            if (!expired && await SamplesAsync(view.Machine, motion, empty, asSent, cancel) is { } samples)
            {
                return samples;
            }

            empty = empty with { Source = expired ? HistorySource.Expired : HistorySource.StoreUnavailable };
        }

        var width = HourMs * (1 + (end - start) / HourMs / Buckets);
        var hours = await ledger.HourPeaksAsync(
            view,
            motion.Id,
            PlantDays.DayOf(start - HourMs, plant.Zone),
            PlantDays.DayOf(end, plant.Zone),
            cancel
        );
        var peaks = hours
            .Where(hour => motion.HasLoad && hour.Start + HourMs > start && hour.Start < end)
            .GroupBy(
                hour => hour.Start / width * width,
                (time, same) => new HistoryPoint(At(time), same.Max(hour => hour.LoadKg))
            );
        return empty with { BucketS = width / 1000.0, LoadKg = [.. peaks] };
    }

    /// <summary>The latest unexplained gaps that have ended, oldest first.</summary>
    public static IEnumerable<HistoryGap> GapsOf(MachineView view, Motion motion) =>
        view.Totals.FindMotion(motion.Id)?.Coverage?.RecentGaps.Select(gap => new HistoryGap(At(gap.From), At(gap.To)))
        ?? [];

    private static DateTimeOffset At(long time) => DateTimeOffset.FromUnixTimeMilliseconds(time);

    private static double SentLoad(Motion motion, in Sample sample) =>
        motion.HasLoad ? double.MaxNumber(sample.LoadKg, motion.LoadOfPull(sample.ForceKn)) : double.NaN;

    // Null if the store fails. Each kind of store has exceptions of its own.
    private async Task<MotionHistory?> SamplesAsync(
        Machine machine,
        Motion motion,
        MotionHistory empty,
        bool asSent,
        CancellationToken cancel
    )
    {
        var (start, end, gap) = (
            empty.From.ToUnixTimeMilliseconds(),
            empty.To.ToUnixTimeMilliseconds(),
            motion.Rules.GapMs
        );
        var width = 1 + (end - start) / Buckets;
        var load = new PeakTrace(start, end, width);
        var position = new PeakTrace(start, end, width);
        var speed = new PeakTrace(start, end, width);
        var brake = new PeakTrace(start, end, width);
        PeakTrace[] traces = [load, position, speed, brake];
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        patience.CancelAfter(Patience);
        long last = 0;
        try
        {
            // A value holds until the next, so the samples just outside the range say how it begins and ends.
            await foreach (
                var batch in store.ReadAsync(machine, [motion.Id], Math.Max(0, start - gap), end + gap, patience.Token)
            )
            {
                foreach (var (_, sample) in batch)
                {
                    if (sample.Time - last > gap)
                    {
                        BreakAll();
                    }

                    last = sample.Time;
                    var sentLoad = SentLoad(motion, sample);
                    var sentPosition = sample.PositionM;
                    load.Add(last, !double.IsNaN(sentLoad), asSent ? sentLoad : motion.LoadIn(sample));
                    position.Add(last, !double.IsNaN(sentPosition), asSent ? sentPosition : motion.PositionIn(sample));
                    speed.Add(last, asSent && !double.IsNaN(sample.SpeedMps), sample.SpeedMps);
                    brake.Add(last, sample.BrakeClosed != Switch.NotSent, sample.BrakeClosed == Switch.On ? 1 : 0);
                }
            }
        }
        catch (Exception) when (!cancel.IsCancellationRequested)
        {
            return null;
        }

        BreakAll();
        return empty with
        {
            Source = HistorySource.Samples,
            BucketS = width / 1000.0,
            LoadKg = load.Finish(),
            PositionM = position.Finish(),
            SpeedMps = speed.Finish(),
            BrakeClosed = brake.Finish(),
        };

        void BreakAll()
        {
            foreach (var trace in traces)
            {
                trace.Add(last, isSent: true, double.NaN);
            }
        }
    }
}
