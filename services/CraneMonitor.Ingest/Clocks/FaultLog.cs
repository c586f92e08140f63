using System.Text.Json;
using System.Text.Json.Serialization;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ingest.Clocks;

/// <summary>A quarantined message's share in an arrival fault.</summary>
/// <param name="To">Inclusive.</param>
internal sealed record FaultNote(string Machine, string Motion, ArrivalFaultKind Kind, long From, long To, long Samples)
{
    private static readonly JsonSerializerOptions Json = new() { Converters = { new JsonStringEnumConverter() } };

    /// <inheritdoc cref="ArrivalFault.IsDatedByArrival"/>
    public bool IsDatedByArrival { get; init; }

    public static string? Write(IReadOnlyList<FaultNote> notes) =>
        notes.Count == 0 ? null : JsonSerializer.Serialize(notes, Json);

    public static List<FaultNote> Read(string? json) =>
        json is null ? [] : JsonSerializer.Deserialize<List<FaultNote>>(json, Json)!;
}

/// <summary>
/// Writes the faults of refused messages and of clocks that went back, and marks the ledger. Neighbours of one kind
/// merge. The caller holds a transaction.
/// </summary>
internal sealed class FaultLog(MonitorDb db, TimeProvider clock)
{
    public const long RefusedMergeMs = 60_000;

    public async Task AddAsync(IEnumerable<FaultNote> notes, CancellationToken cancel)
    {
        foreach (var alike in notes.GroupBy(note => (note.Machine, note.Motion, note.Kind)))
        {
            var rows = await NearAsync([.. alike], cancel);
            Dictionary<StoredFault, long> changedFrom = [];
            foreach (var note in alike.OrderBy(note => note.From))
            {
                var row = Merge(rows, note, out var from);
                changedFrom[row] = Math.Min(from, changedFrom.GetValueOrDefault(row, long.MaxValue));
            }

            var earliest = changedFrom.MinBy(change => change.Value);
            db.Add(earliest.Key.Mark(earliest.Value, clock));
            await db.SaveChangesAsync(cancel);
        }
    }

    /// <summary>Notes the span. Its samples are added when their messages are in quarantine.</summary>
    public async Task AddAsync(string machine, string motion, ClockStep step, CancellationToken cancel)
    {
        var note = new FaultNote(machine, motion, ArrivalFaultKind.ClockWentBack, step.From, step.To, 0);
        var row = Merge(await NearAsync([note], cancel), note, out var from);
        row.SetAside = [.. row.SetAside.Union(step.SetAside).Order()];
        if (row.To == step.To)
        {
            row.IsOver = step.IsOver;
        }

        db.Add(row.Mark(from, clock));
        await db.SaveChangesAsync(cancel);
    }

    /// <summary>For messages that have been read again. A fault goes when none of its samples is left.</summary>
    public async Task WithdrawAsync(IEnumerable<FaultNote> notes, CancellationToken cancel)
    {
        foreach (var alike in notes.GroupBy(note => (note.Machine, note.Motion, note.Kind)))
        {
            foreach (var row in await NearAsync([.. alike], cancel))
            {
                var samples = alike.Where(note => note.From >= row.From && note.To <= row.To).Sum(note => note.Samples);
                if (samples == 0)
                {
                    continue;
                }

                row.Samples -= samples;
                db.Add(row.Mark(row.From, clock));
                if (row.Samples <= 0)
                {
                    db.Remove(row);
                }
            }

            await db.SaveChangesAsync(cancel);
        }
    }

    private static long MergeMs(ArrivalFaultKind kind) =>
        kind == ArrivalFaultKind.Refused ? RefusedMergeMs : ClockStep.LongestPauseMs;

    private async Task<List<StoredFault>> NearAsync(List<FaultNote> alike, CancellationToken cancel)
    {
        var (machine, motion, kind, _, _, _) = alike[0];
        var from = alike.Min(note => note.From) - MergeMs(kind);
        var to = alike.Max(note => note.To) + MergeMs(kind);
        await db.ExcludeAsync(nameof(StoredFault), cancel);
        return await db.Set<StoredFault>()
            .Where(row => row.Machine == machine && row.Motion == motion && row.Kind == kind)
            .Where(row => row.To >= from && row.From <= to)
            .OrderBy(row => row.From)
            .ToListAsync(cancel);
    }

    private StoredFault Merge(List<StoredFault> rows, FaultNote note, out long changedFrom)
    {
        var reach = MergeMs(note.Kind);
        var near = rows.FindAll(row => row.To >= note.From - reach && row.From <= note.To + reach);
        if (near.Count == 0)
        {
            near.Add(
                new StoredFault
                {
                    Machine = note.Machine,
                    Motion = note.Motion,
                    Kind = note.Kind,
                    From = note.From,
                    To = note.To,
                    IsDatedByArrival = note.IsDatedByArrival,
                }
            );
            rows.Add(near[0]);
            db.Add(near[0]);
        }

        // A flood of refused messages may last for weeks, and only changes the silences where its span has grown.
        // A row that comes to go by the gateway's clock may move as a whole.
        var isDatedByArrival = note.IsDatedByArrival && near.TrueForAll(row => row.IsDatedByArrival);
        var unchangedUntil = near.Min(row =>
            note.Kind == ArrivalFaultKind.Refused && row.IsDatedByArrival == isDatedByArrival ? row.To : row.From
        );
        changedFrom = Math.Min(note.From, unchangedUntil);

        var kept = near[0];
        kept.IsDatedByArrival = isDatedByArrival;
        kept.IsOver = near.MaxBy(row => row.To)!.IsOver;
        kept.From = Math.Min(note.From, near.Min(row => row.From));
        kept.To = Math.Max(note.To, near.Max(row => row.To));
        kept.Samples = note.Samples + near.Sum(row => row.Samples);
        kept.SetAside = [.. near.SelectMany(row => row.SetAside).Order()];
        foreach (var absorbed in near[1..])
        {
            rows.Remove(absorbed);
            db.Remove(absorbed);
        }

        return kept;
    }
}
