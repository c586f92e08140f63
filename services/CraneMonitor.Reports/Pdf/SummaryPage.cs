using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.Pass;
using CraneMonitor.Reports.Periods;

namespace CraneMonitor.Reports.Pdf;

/// <summary>One page, whatever the machine: each list is cut short here, and given in full in the chapters.</summary>
internal sealed class SummaryPage(Pages pages, ReportScope scope, MachineUsage usage)
{
    private const int MostMotions = 4;
    private const int MostParts = 5;
    private const int MostDoubts = 4;

    public void Write()
    {
        var machine = usage.Definition;
        pages.Title(usage.View.Life.Retired is null ? usage.Name : $"{usage.Name} (retired)");
        pages.Text($"Usage history after ISO 12482, {scope.Period}", Tone.Muted, 9.5);
        pages.Table(
            [("", 14), ("", 36), ("", 14), ("", 36)],
            [
                Pair(
                    "Machine",
                    $"{usage.Machine}, revision {usage.Revision}",
                    "Place",
                    Join(scope.Plant.Name, machine.Site, machine.Hall)
                ),
                Pair("Make", Join(machine.Maker, machine.Model), "Serial number", Join(machine.SerialNumber)),
                Pair(
                    "In service since",
                    machine.InServiceSince is { } since ? Wording.Date(since) : Join(),
                    "Issued",
                    $"{scope.Period.Clock(scope.AsOf)} by {scope.By}"
                ),
            ]
        );
        pages.Heading("Findings");
        Findings().ToList().ForEach(pages.Callout);
        pages.Heading("Use in the period");
        UseChapters.MotionTable(pages, usage, MostMotions);
        pages.Heading(
            usage.Parts.Count > MostParts ? $"The {MostParts} most urgent of {usage.Parts.Count} parts" : "Parts"
        );
        UseChapters.PartTable(pages, usage, MostParts, longestName: 34);
        pages.Heading("What is in doubt");
        usage.Doubts.Take(MostDoubts).ToList().ForEach(doubt => pages.Text(Pages.Clip(doubt, 200), Tone.Warning, 8));
        pages.Note(string.Join(' ', Footnotes()));
        pages.Heading("Signatures");
        pages.Table(
            [("", 3), ("", 1), ("", 3)],
            [Signer("For the operator: name"), Signer("Inspector: name")],
            padding: 11
        );
    }

    private static object[] Signer(string who) =>
        [new Marked(who, Tone.Muted), new Marked("Date", Tone.Muted), new Marked("Signature", Tone.Muted)];

    private static object[] Pair(string label, string value, string nextLabel, string nextValue) =>
        [
            new Marked(label, Tone.Muted),
            Pages.Clip(value, 70),
            new Marked(nextLabel, Tone.Muted),
            Pages.Clip(nextValue, 70),
        ];

    private static string Join(params string?[] parts) =>
        string.Join(", ", parts.OfType<string>().Distinct().DefaultIfEmpty("not stated"));

    private IEnumerable<Marked> Findings()
    {
        if (usage.StandingBan is { } ban)
        {
            yield return new(Pages.Clip(ban, 170), Tone.Alarm);
        }

        var counts = usage
            .Parts.CountBy(part => part.Status)
            .OrderByDescending(count => count.Key)
            .Select(count => $"{count.Value} {Words.Of(count.Key).Text}");
        var worst = usage.Parts[0];
        var reason = usage.View.Life.BriefReason(worst);
        yield return new(
            Pages.Clip(
                $"Parts at issue: {string.Join(", ", counts)}. Most urgent is {usage.NameOf(worst.Id)}. {reason}",
                260
            ),
            Words.Of(usage.View.Life.Status).Tone
        );
        yield return Overloads();
        yield return Upkeep();
    }

    private Marked Overloads()
    {
        var open = usage.Overloads.Count(load => load.SignedOffBy is null);
        var above = usage.Total.Motions.Values.Sum(use => use.LiftsAboveRated);
        var signed = (usage.Overloads.Count, open) switch
        {
            (0, _) => "",
            (_, 0) => ", all signed off",
            _ => $", with {open} not signed off",
        };
        var tone = (open, above) switch
        {
            (> 0, _) => Tone.Alarm,
            (_, > 0) => Tone.Warning,
            _ => Tone.Plain,
        };
        return new(
            $"Overload alerts in the period: {usage.Overloads.Count}{signed}. "
                + $"Lifts that peaked above rated load: {Words.Fixed(above)}.",
            tone
        );
    }

    private Marked Upkeep()
    {
        var today = PlantDays.DayOf(scope.AsOf.ToUnixTimeMilliseconds(), scope.Period.Zone);
        var late = usage.Inspections.Count(inspection => inspection.Due < today);
        var records = $"Maintenance records in the period: {usage.Records.Count(record => record.UndoneAt is null)}.";
        if (usage.Revisions.Count > 0)
        {
            var modifications = usage.Revisions.Count(note => note is { EffectiveFrom: not null, Withdrawn: false });
            var lowering = usage.Revisions.Count(note => note.NeedsReason);
            records +=
                $" Modifications: {modifications}. Edits that lowered a figure or improved a status: {lowering}.";
        }

        return late > 0
            ? new($"{records} Inspections overdue at issue: {late}.", Tone.Alarm)
            : new(records, Tone.Plain);
    }

    private IEnumerable<string> Footnotes()
    {
        if (usage.Doubts.Count > MostDoubts)
        {
            yield return $"This machine's full dossier has {usage.Doubts.Count - MostDoubts} more under Observation.";
        }

        var inputs = usage.Definition.Components.SelectMany(part => DesignCheck.ExplainLife(part).Inputs);
        if (inputs.Any(input => input.Origin == Origin.Assumed))
        {
            yield return "Some inputs of the calculation are assumed; see Methods.";
        }

        yield return "≥ marks a lower bound. A computed life plans an inspection, and does not replace one.";
    }
}
