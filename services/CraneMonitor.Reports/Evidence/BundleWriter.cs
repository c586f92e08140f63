using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;
using CraneMonitor.Reports.Pdf;
using CraneMonitor.Reports.Periods;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Reports.Evidence;

/// <summary>The ledger and the telemetry disagree, for a moment or until a rebuild.</summary>
internal sealed class UnprovenException(string message) : InputException(message);

/// <summary>Writes an evidence bundle. It recounts the telemetry as it goes, and signs nothing that would not verify.</summary>
internal sealed class BundleWriter(
    IDbContextFactory<MonitorDb> databases,
    ITelemetryStore store,
    UsageReader reader,
    MaintenanceReader maintenance
)
{
    public async Task WriteAsync(
        Stream output,
        ReportScope scope,
        ECDsa key,
        List<string> notes,
        Action<double> progress,
        CancellationToken cancel
    )
    {
        using var zip = new SignedZip(output);
        List<BundledMachine> machines = [];
        foreach (var (index, id) in scope.Machines.Index())
        {
            machines.Add(
                await AddAsync(
                    zip,
                    scope with
                    {
                        Machine = id,
                    },
                    id,
                    SigningKeys.Fingerprint(key),
                    share => progress((index + share) / scope.Machines.Count),
                    cancel
                )
            );
        }

        var period = scope.Period;
        notes.AddRange(
            machines
                .Where(one => one.RecomputedFrom > period.From)
                .Select(one =>
                    $"{one.Id}: the figures before {Wording.Date(one.RecomputedFrom)} cannot be recomputed, because raw telemetry has expired."
                )
        );
        await zip.SignAsync(
            new(
                Manifest.CurrentFormat,
                period.From,
                period.To,
                period.Zone.Id,
                period.ToString(),
                scope.AsOf,
                scope.By,
                scope.Plant.IsSimulated,
                machines,
                zip.Hashes
            )
            {
                Method = LifeMethod.Method,
            },
            key
        );
    }

    private async Task<BundledMachine> AddAsync(
        SignedZip zip,
        ReportScope scope,
        string id,
        string fingerprint,
        Action<double> progress,
        CancellationToken cancel
    )
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var (period, view, records) = (
            scope.Period,
            await reader.ViewAsync(id, cancel),
            await maintenance.RecordsAsync(id, cancel: cancel)
        );
        var (span, newest) = (await RawSpan.FindAsync(db, id, period, cancel), view.Totals.LastSample() ?? 0);
        if (await db.Set<LedgerHead>().AnyAsync(head => head.Machine == id && head.Method < LifeMethod.Method, cancel))
        {
            throw new UnprovenException(
                $"The ledger of {id} has yet to be worked out by this version's rules. Start the server, and try again."
            );
        }

        var faults = (await db.WithAllFaultsAsync(id, view.History, cancel)).ArrivalFaults;
        records = [.. records, .. (await db.RetirementsAsync([id], cancel)).Select(RecordView.Of)];
        var history = BundleVerifier.HistoryOf(records, faults);

        // Read as 'verify' will read it, with the dates in its texts taken in the bundle's zone.
        var revisions = await db.RevisionsAsync(id, cancel);
        var machine = revisions.ReadMachine(period.Zone);
        var recount = new Recount(machine, period, scope.AsOf, span.Checkpoint, history);
        var open = newest < period.End;
        await zip.AddAsync($"{id}/{Manifest.TelemetryFile}", async stream =>
        {
            await using var writer = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true);
            await writer.WriteAsync(SampleCsv.Header + "\n");
            await foreach (
                var batch in store.ReadSpanAsync(
                    machine,
                    history,
                    span.From,
                    Math.Min(period.End, newest + 1),
                    progress,
                    cancel
                )
            )
            {
                Array.ForEach(batch, sample => SampleCsv.Write(writer, machine, sample));
                Array.ForEach(batch, recount.Add);
            }
        });

        // The open day may have gained samples since the ledger last ran, so it is stated as it is in the bundle. It may not have lost any.
        var end = recount.End(open);
        var usage = await reader.ReadAsync(
            scope,
            view,
            open && SamplesOf(end) >= SamplesOf(view.Totals) ? end : view.Totals,
            byDay: true,
            cancel
        );
        var (stated, from) = (new StatedFigures(usage.Total, usage.Days), span.FirstDay);
        if (
            recount.Differences(stated, from).Count > 0
            && await db.Set<LedgerHead>()
                .AnyAsync(head => head.Machine == id && head.RawFrom > 0 && head.RawFrom == span.From, cancel)
        )
        {
            // The first day after expired telemetry is measured from a total that an earlier revision may have given.
            from = (
                usage
                    .Days.FirstOrDefault(day =>
                        day.From >= from && day.Motions.Values.Any(motion => motion.Samples > 0)
                    )
                    ?.From
                ?? from
            ).AddDays(1);
        }

        if (
            (
                revisions[^1].Number != usage.Revision
                    ? "Its machine file has changed."
                    : recount.Differences(stated, from).FirstOrDefault()?.ToString()
            ) is
            { } difference
        )
        {
            throw new UnprovenException(
                $"The ledger of {id} does not follow from its telemetry. {difference} Run 'cranemonitor recompute {id}', and try again."
            );
        }

        using var dossier = new MemoryStream();
        Dossier.Write(dossier, scope, [await reader.WithTracesAsync(usage, cancel)], fingerprint, _ => progress(1));
        await zip.AddAsync($"{id}/{Manifest.DossierFile}", dossier.ToArray());
        await zip.AddJsonAsync($"{id}/{Manifest.FiguresFile}", usage);
        await zip.AddJsonAsync($"{id}/{Manifest.MaintenanceFile}", records);
        await zip.AddJsonAsync($"{id}/{Manifest.FaultsFile}", history.ArrivalFaults);
        await zip.AddJsonAsync(
            $"{id}/{Manifest.RevisionsFile}",
            revisions.Select(revision => new BundledRevision(
                revision.Number,
                period.Local(revision.SavedAt),
                revision.SavedBy,
                revision.EffectiveFrom is { } modified ? period.Local(modified) : null,
                revision.Reason
            ))
        );
        foreach (var revision in revisions)
        {
            await zip.AddAsync($"{id}/{Manifest.RevisionFile(revision.Number)}", Encoding.UTF8.GetBytes(revision.Yaml));
        }

        await (
            span.Checkpoint is null
                ? Task.CompletedTask
                : zip.AddAsync($"{id}/{Manifest.CheckpointFile}", span.Checkpoint)
        );
        return new(id, usage.Revision, span.Checkpoint is null ? null : period.Local(span.From), from, open);

        static long SamplesOf(MachineTotals totals) => totals.Motions.Sum(motion => motion.Samples);
    }
}
