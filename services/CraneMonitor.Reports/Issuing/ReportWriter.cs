using CraneMonitor.Reports.Evidence;
using CraneMonitor.Reports.Pdf;
using CraneMonitor.Reports.Periods;
using CraneMonitor.Reports.Tables;
using CraneMonitor.Storage.Reports;

namespace CraneMonitor.Reports.Issuing;

/// <summary>Writes a report in any format, a machine at a time.</summary>
internal sealed class ReportWriter(UsageReader reader, LiftReader lifts, BundleWriter bundles, SigningKeys keys)
{
    private const int BundleAttempts = 3;

    /// <summary>Gives a sentence for each thing that it had to leave out.</summary>
    /// <param name="output">Must be able to seek.</param>
    public async Task<List<string>> WriteAsync(
        Stream output,
        IssuedReport report,
        Action<double> progress,
        CancellationToken cancel
    )
    {
        for (var attempt = 1; ; attempt++)
        {
            var scope = await reader.ScopeAsync(
                report.Machine,
                report.From,
                report.To,
                report.By,
                catchUp: true,
                cancel
            );
            List<string> notes = [.. scope.LeftOut];
            try
            {
                await (
                    report.Format switch
                    {
                        "pdf" => PdfAsync(output, scope, notes, progress, cancel),
                        "xlsx" => WorkbookAsync(output, scope, report.Lifts, notes, progress, cancel),
                        "csv" => CsvAsync(output, scope, report.Lifts, notes, progress, cancel),
                        _ => BundleAsync(output, scope, notes, progress, cancel),
                    }
                );
                return notes;
            }
            catch (UnprovenException) when (attempt < BundleAttempts)
            {
                // Late samples may have come while it was written.
                output.SetLength(0);
            }
        }
    }

    private async Task PdfAsync(
        Stream output,
        ReportScope scope,
        List<string> notes,
        Action<double> progress,
        CancellationToken cancel
    )
    {
        using var key = await keys.OpenAsync(cancel);
        List<MachineUsage> machines = [];
        await EachAsync(
            scope,
            scope.Machines.Count <= Dossier.MostInFull,
            notes,
            share => progress(0.4 * share),
            machines.Add,
            null,
            cancel
        );
        for (var index = 0; machines.Count <= Dossier.MostInFull && index < machines.Count; index++)
        {
            machines[index] = await reader.WithTracesAsync(machines[index], cancel);
        }

        Dossier.Write(output, scope, machines, SigningKeys.Fingerprint(key), share => progress(0.4 + 0.3 * share));
    }

    private async Task WorkbookAsync(
        Stream output,
        ReportScope scope,
        bool withLifts,
        List<string> notes,
        Action<double> progress,
        CancellationToken cancel
    )
    {
        using var book = new WorkbookReport(scope, withLifts);
        await EachAsync(
            scope,
            byDay: true,
            notes,
            share => progress(0.8 * share),
            book.Add,
            withLifts ? (_, row) => book.AddLift(row) : null,
            cancel
        );
        book.Save(output, notes);
    }

    private async Task CsvAsync(
        Stream output,
        ReportScope scope,
        bool byLift,
        List<string> notes,
        Action<double> progress,
        CancellationToken cancel
    )
    {
        using var csv = new CsvReport(output, scope);
        csv.Header(byLift ? Rows.LiftColumns : Rows.DayColumns);
        await EachAsync(
            scope,
            !byLift,
            notes,
            progress,
            usage => Rows.Days(usage).ToList().ForEach(row => csv.Row(usage, row)),
            byLift ? csv.Row : null,
            cancel
        );
    }

    private async Task BundleAsync(
        Stream output,
        ReportScope scope,
        List<string> notes,
        Action<double> progress,
        CancellationToken cancel
    )
    {
        using var key = await keys.OpenAsync(cancel);
        await bundles.WriteAsync(output, scope, key, notes, progress, cancel);
    }

    private async Task EachAsync(
        ReportScope scope,
        bool byDay,
        List<string> notes,
        Action<double> progress,
        Action<MachineUsage> addMachine,
        Action<MachineUsage, object?[]>? addLift,
        CancellationToken cancel
    )
    {
        foreach (var (index, id) in scope.Machines.Index())
        {
            var usage = await reader.ReadAsync(scope, id, byDay, cancel);
            notes.AddRange(usage.Behind is null ? [] : [$"{id}: {usage.Behind}"]);
            addMachine(usage);
            if (addLift is not null)
            {
                await foreach (
                    var lift in lifts.ReadAsync(
                        usage,
                        scope.Period,
                        notes,
                        share => progress((index + share) / scope.Machines.Count),
                        cancel
                    )
                )
                {
                    addLift(usage, Rows.Lift(usage.Definition, lift, scope.Period));
                }
            }

            progress((index + 1.0) / scope.Machines.Count);
        }
    }
}
