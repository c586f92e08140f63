using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Reports.Periods;

namespace CraneMonitor.Reports.Pdf;

/// <summary>What happened, what people did, and what the figures rest on.</summary>
internal sealed class RecordChapters(Pages pages, Period period, MachineUsage usage)
{
    private const int MostRows = 200;

    public void Write()
    {
        Overloads();
        Maintenance();
        Observation();
        new DoubtChapter(pages, period, usage).Write();
        Corrections();
        new RevisionChapter(pages, period, usage).Write();
        Methods();
    }

    private void Overloads()
    {
        pages.Heading("6. Overloads");
        List(
            [("Time", 16), ("Motion", 11), ("What happened", 40), ("Signed off", 33)],
            [
                .. usage
                    .Overloads.OrderBy(load => load.SignedOffBy is not null)
                    .Select(load =>
                        (object[])
                            [
                                period.Clock(load.At),
                                usage.NameOf(load.Motion),
                                load.Detail,
                                load.SignedOffAt is { } at
                                    ? $"{load.SignedOffBy}, {period.Clock(at)}. {load.Comment}"
                                    : new Marked("Not signed off", Tone.Alarm),
                            ]
                    ),
            ],
            "No overload alert was raised in the period. The load spectrum shows any lift above rated load."
        );
        usage.SafetyNotes.Take(MostRows).ToList().ForEach(note => pages.Text(note, size: 8));
    }

    private void Maintenance()
    {
        pages.Heading("7. Replacements and inspections");
        List(
            [("Time", 16), ("Part", 20), ("Work", 48), ("Done by", 16)],
            [
                .. usage
                    .Records.Except(usage.Corrections)
                    .Reverse()
                    .Select(record =>
                        (object[])
                            [
                                period.Clock(record.At),
                                usage.NameOf(record.Subject),
                                new Marked(
                                    WorkText.Of(record, period.Zone),
                                    record.UndoneAt is null ? Tone.Plain : Tone.Muted
                                ),
                                record.DoneBy,
                            ]
                    ),
            ],
            "No work was recorded in the period."
        );
        if (usage.Inspections.Count > 0)
        {
            pages.Caption("Recurring inspections, at issue");
            pages.Table(
                [("Inspection", 35), ("Of", 25), (">Every, days", 12), (">Last done", 14), (">Next due", 14)],
                usage.Inspections.Select(plan =>
                    (object[])
                        [
                            plan.Name,
                            usage.NameOf(plan.Subject),
                            Words.Fixed(plan.EveryDays),
                            plan.LastDone is { } day ? Wording.Date(day) : "never",
                            Wording.Date(plan.Due),
                        ]
                )
            );
        }
    }

    private void Observation()
    {
        pages.Heading("8. Observation, gaps and estimates");
        pages.Table(
            [
                ("Motion", 18),
                (">Observed, h", 12),
                (">Of the period", 13),
                (">Gaps, h", 10),
                (">Samples", 12),
                (">First sample ever", 18),
                (">Last sample", 17),
            ],
            usage
                .Definition.Motions.Select(motion =>
                    (
                        motion.Id,
                        motion.Name,
                        Use: usage.Total.Motions[motion.Id],
                        Life: usage.View.Life.Motions[motion.Id]
                    )
                )
                .Select(one =>
                    (object[])
                        [
                            one.Name,
                            Words.Hours(one.Use.ObservedH),
                            Wording.Percent(usage.ObservedShare[one.Id]),
                            Words.Hours(one.Use.GapH),
                            Words.Fixed(one.Use.Samples),
                            one.Life.FirstSample is { } first ? period.Clock(first) : "never",
                            one.Life.LastSample is { } last ? period.Clock(last) : "never",
                        ]
                )
        );
        pages.Note(
            "A gap is a silence that neither a power-off nor the working hours explain. Its hours within the period count here, also if it had not ended at issue."
        );
        usage.Doubts.ToList().ForEach(doubt => pages.Text(doubt, Tone.Warning, 8));
        var shown = usage.SignalDoubts.ToLookup(one => one.Motion, one => one.Doubt);
        var warnings = usage
            .View.Life.Motions.Select(motion =>
                (Motion: motion.Key, Texts: motion.Value.WarningsBeside(shown[motion.Key]))
            )
            .Where(one => one.Texts.Count > 0)
            .ToList();
        if (warnings.Count > 0)
        {
            pages.Caption("Since monitoring began");
            warnings.ForEach(one => pages.Text($"{usage.NameOf(one.Motion)}: {string.Join(' ', one.Texts)}", size: 8));
        }
    }

    private void Corrections()
    {
        pages.Heading("10. Corrections of the data");
        List(
            [("Correction", 17), ("Span", 21), ("Motion", 10), ("Entered", 16), ("Reason", 20), ("Stands", 16)],
            [.. usage.Corrections.Select(Row)],
            "Nobody has corrected the data of the period."
        );
        if (usage.Corrections.Count > 0)
        {
            pages.Note("A correction changes how the samples are counted. The raw samples are never altered.");
        }

        object[] Row(RecordView record)
        {
            var span = record.Work is Correction correction ? CorrectionText.Span(correction, period.Zone) : Words.None;
            return
            [
                CorrectionText.Title(record.Work),
                span,
                usage.NameOf(record.Subject),
                $"{period.Clock(record.EnteredAt)} by {record.EnteredBy}",
                record.Note,
                record.UndoneAt is { } undone
                    ? new Marked(
                        $"{period.Clock(undone)}: undone by {record.UndoneBy}. {record.UndoReason}",
                        Tone.Warning
                    )
                    : "Yes",
            ];
        }
    }

    private void Methods()
    {
        pages.Heading("12. Methods and assumptions");
        pages.Text(
            "Life is counted from the machine's own signals, after ISO 12482 and the sources below, by way of textbooks and makers' manuals. No outside body has assessed the method. "
                + "Where the data leaves doubt, the reading that uses more life counts. Use in gaps is estimated from the part's mean measured rate, with a margin. "
                + "The forecast carries on the rate of the last 28 observed days. Corrosion and abrasion are not modelled.",
            size: 8
        );
        var explained = usage
            .Definition.Components.Select(part => (part.Id, part.Kind, Life: DesignCheck.ExplainLife(part)))
            .ToList();
        pages.Table(
            [("Kind", 14), ("Formula", 46), ("Source", 40)],
            explained
                .Select(part => (part.Kind, part.Life.Formula, part.Life.Source))
                .Distinct()
                .Select(method => (object[])[method.Kind, method.Formula, method.Source])
        );
        pages.Caption("Inputs that the machine file marks as assumed");
        List(
            [("Part", 25), ("Inputs", 75)],
            [
                .. explained
                    .Select(part =>
                        (
                            part.Id,
                            Inputs: string.Join(
                                "; ",
                                part.Life.Inputs.Where(input => input.Origin == Origin.Assumed)
                                    .Select(input => $"{input.Key} = {input.Value}")
                            )
                        )
                    )
                    .Where(part => part.Inputs != "")
                    .GroupBy(part => part.Inputs, part => usage.NameOf(part.Id))
                    .Select(same => (object[])[string.Join(", ", same), same.Key]),
            ],
            "None."
        );
        pages.Note(
            "Inputs that the file leaves out take CraneMonitor's defaults. 'cranemonitor check --explain' lists every input, and works each figure through."
        );
        pages.Caption("Checking this dossier");
        pages.Text(
            "The foot of each page has the SHA-256 fingerprint of this installation's key, which signs its evidence bundles. With the bundle of the same period, "
                + "'cranemonitor verify BUNDLE --fingerprint KEY' checks the signature, and works the period's figures out again from the raw telemetry.",
            size: 8
        );
        pages.Note("Set in Inter, by the Inter Project Authors, under the SIL Open Font License 1.1.");
    }

    private void List((string, double)[] columns, List<object[]> rows, string ifEmpty)
    {
        if (rows.Count == 0)
        {
            pages.Text(ifEmpty, size: 8);
            return;
        }

        pages.Table(columns, rows.Take(MostRows));
        if (rows.Count > MostRows)
        {
            pages.Text($"{rows.Count - MostRows} more are not shown. The workbook has them all.", Tone.Warning, 8);
        }
    }
}
