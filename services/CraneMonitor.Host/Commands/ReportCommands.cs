using System.CommandLine;
using CraneMonitor.Access;
using CraneMonitor.Host.Output;
using CraneMonitor.Host.Server;
using CraneMonitor.Life;
using CraneMonitor.Reports.Evidence;
using CraneMonitor.Reports.Issuing;
using CraneMonitor.Reports.Periods;

namespace CraneMonitor.Host.Commands;

internal static class ReportCommands
{
    public static Command CreateReport()
    {
        var machine = new Argument<string?>("MACHINE")
        {
            Description = "A machine's id. The fleet unless given.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var output = new Option<string>("--out")
        {
            HelpName = "FILE",
            Required = true,
            Description = "A .pdf dossier, an .xlsx workbook, a .csv by day, or a .zip evidence bundle.",
        };
        var from = Flags.Text(
            "--from",
            "DAY",
            "The first day, as 2026-03-01, in the plant's zone. The first with data unless given."
        );
        var to = Flags.Text("--to", "DAY", "The last day, which is included. Today unless given.");
        var lifts = new Option<bool>("--lifts")
        {
            Description = "A row for each lift: in a .csv in place of the days, and in an .xlsx beside them.",
        };
        var command = new Command("report", "Write a usage history. Works beside a running server.")
        {
            machine,
            output,
            from,
            to,
            lifts,
            Flags.Data,
        };
        command.SetAction(
            async (parsed, cancel) =>
            {
                var path = parsed.GetRequiredValue(output);
                if (Period.Day(parsed.GetValue(from), "--from") > Period.Day(parsed.GetValue(to), "--to"))
                {
                    throw new InputException($"--from {parsed.GetValue(from)} is after --to {parsed.GetValue(to)}.");
                }

                await using var services = await Installation.OpenExistingAsync(parsed.DataFolder(), cancel);
                var order = new ReportOrder(
                    Path.GetExtension(path).TrimStart('.'),
                    parsed.GetValue(machine),
                    parsed.GetValue(from),
                    parsed.GetValue(to),
                    parsed.GetValue(lifts)
                );
                var report = await ProgressBar.RunAsync("Writing", progress =>
                    services
                        .GetRequiredService<ReportDesk>()
                        .IssueAsync(Actor.CommandLine, order, path, progress, cancel)
                );
                await Console.Error.WriteAsync(report.Note is null ? "" : report.Note + Environment.NewLine);
                Console.WriteLine($"{path}: {report.Period}. SHA-256 {report.Sha256}");
            }
        );
        return command;
    }

    public static Command CreateVerify()
    {
        var bundle = new Argument<string>("BUNDLE") { Description = "A .zip from 'report'." };
        var fingerprint = Flags.Text(
            "--fingerprint",
            "KEY",
            "The key that must have signed it, as at the foot of a dossier that you trust."
        );
        var command = new Command(
            "verify",
            "Check an evidence bundle's signature, and recompute its figures. Exits 1 if it was altered. Needs no server or data folder."
        )
        {
            bundle,
            fingerprint,
        };
        command.SetAction(parsed =>
        {
            var result = BundleVerifier.Verify(parsed.GetRequiredValue(bundle), parsed.GetValue(fingerprint));
            string[] lines =
            [
                $"Key fingerprint: {result.Fingerprint ?? "none"}",
                .. result.Notes,
                .. result.Problems,
                Verdict(result, isKeyGiven: parsed.GetValue(fingerprint) is not null),
            ];

            Array.ForEach(lines, line => Console.WriteLine(Terminal.Plain(line)));
            return result.Problems.Count == 0 ? 0 : 1;
        });
        return command;
    }

    private static string Verdict(Verification result, bool isKeyGiven)
    {
        if (result.Problems.Count > 0)
        {
            return "FAILED: the bundle does not match.";
        }

        var finding = result.DiffersByMethod ? "The bundle is as it was issued" : "The bundle matches";
        return isKeyGiven
            ? $"{finding}, and is signed with the key that you gave."
            : $"{finding}. Anyone can sign one, so compare the fingerprint with that of the plant's key.";
    }
}
