using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Jobs;

/// <summary>
/// Release 0.1.0 took samples for expired whenever it did not find them, as under a mistyped motion id. This lowers
/// such a floor as far as the store still has the samples. It is part of the upgrade's rebuild, so it is committed
/// once, and retention waits for it.
/// </summary>
internal sealed class FloorRepair(
    MonitorDb db,
    ITelemetryStore store,
    TimeProvider clock,
    TimeZoneInfo zone,
    LedgerHead head,
    Machine machine
)
{
    public const string Action = "telemetry.repair";

    private const int MethodOfThatRelease = 1;

    public bool IsNeeded => head.Method == MethodOfThatRelease && head.RawFrom > 0;

    /// <param name="isWhole">Whether a run from the head's floor finds every sample that the head has counted.</param>
    public async Task RunAsync(string who, Func<Task<bool>> isWhole, CancellationToken cancel)
    {
        var marked = head.RawFrom;
        var claim = $"Release 0.1.0 took the raw samples before {RawFloor.Shown(marked)} for expired.";
        foreach (var floor in await LowerFloorsAsync(cancel))
        {
            head.RawFrom = floor;
            if (await isWhole())
            {
                head.RawFirst = await store.FirstSampleAsync(machine, floor, MotionSeries.EndOfTime, cancel);
                var which = floor == 0 ? "They" : $"Those from {RawFloor.Shown(floor)} on";
                db.Audit(clock, who, Action, head.Machine, $"{claim} {which} are still there, and count again.");
                return;
            }
        }

        head.RawFrom = marked;
        var lost = await LostUseAsync(cancel);
        if (lost.Length > 0 || !await WasExpiryAsync(cancel))
        {
            var detail = $"{claim} Some or all are gone, so those days stand as they are.{lost}";
            db.Audit(clock, who, Action, head.Machine, detail);
        }
    }

    /// <summary>
    /// The places under the floor at which a run could begin and miss no day's samples, oldest first.
    /// </summary>
    private async Task<List<long>> LowerFloorsAsync(CancellationToken cancel)
    {
        if (await store.FirstSampleAsync(machine, 0, head.RawFrom, cancel) is null)
        {
            return [];
        }

        var times = await db.Set<PassCheckpoint>()
            .Where(checkpoint => checkpoint.Machine == head.Machine && checkpoint.Time < head.RawFrom)
            .Select(checkpoint => checkpoint.Time)
            .Order()
            .ToListAsync(cancel);
        var wholeFrom = await WholeFromAsync(cancel);
        return [.. times.Prepend(0).Where(time => time >= wholeFrom)];
    }

    // The day rows are asked, because the head may have forgotten a motion that they still know.
    private async Task<long> WholeFromAsync(CancellationToken cancel)
    {
        var floorDay = PlantDays.DayOf(head.RawFrom, zone);
        var rows = await db.Set<MotionDay>()
            .Where(row => row.Machine == head.Machine && row.Day < floorDay)
            .OrderBy(row => row.Day)
            .Select(row => new
            {
                row.Motion,
                row.Day,
                row.Samples,
            })
            .ToListAsync(cancel);
        var counts = rows.GroupBy(row => row.Motion)
            .SelectMany(motion =>
                motion.Zip(motion.Select(row => row.Samples).Prepend(0), (row, before) =>
                    (row.Motion, row.Day, Counted: row.Samples - before)
                )
            );
        foreach (var (motion, day, counted) in counts.OrderByDescending(count => count.Day))
        {
            var end = PlantDays.StartOf(day.AddDays(1), zone);
            var stored = 0L;
            await foreach (var batch in store.ReadAsync(machine, [motion], PlantDays.StartOf(day, zone), end, cancel))
            {
                stored += batch.Length;
            }

            if (stored < counted)
            {
                return end;
            }
        }

        return 0;
    }

    /// <summary>A sentence on the parts whose count began again from nothing. Empty if there are none.</summary>
    private async Task<string> LostUseAsync(CancellationToken cancel)
    {
        var totals = StoredJson.Read<MachineTotals>(head.Totals);
        List<string> lost = [];
        foreach (var part in totals?.Components ?? [])
        {
            var days = await db.Set<PartDay>()
                .Where(row => row.Machine == head.Machine && row.Component == part.Id)
                .OrderBy(row => row.Day)
                .Select(row => row.Lifetime)
                .ToListAsync(cancel);

            // A lifetime total never falls, except for a little where a stroke was open at midnight.
            var falls = days.Zip(days.Skip(1).Append(part.Lifetime)).Where(pair => pair.Second < 0.9 * pair.First);
            var share = falls.Sum(pair => pair.First);
            if (share > 0)
            {
                lost.Add($"{part.Id} {Wording.Number(100 * share)} %");
            }
        }

        return lost.Count == 0
            ? ""
            : $" At least this use has dropped out of the figures: {string.Join("; ", lost)}. Enter it as earlier use.";
    }

    private async Task<bool> WasExpiryAsync(CancellationToken cancel)
    {
        var entry = $"Raw samples before {RawFloor.Shown(head.RawFrom)}";
        var isRecorded = await db.Set<AuditEntry>()
            .Where(one => one.Subject == head.Machine && one.Action == RawTelemetry.ExpireAction)
            .AnyAsync(one => one.Detail == entry, cancel);
        return isRecorded || await store.RetentionAsync(cancel) is not null;
    }
}
