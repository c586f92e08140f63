using CraneMonitor.Life.Assessment;
using CraneMonitor.Reports.Periods;

namespace CraneMonitor.Reports.Pdf;

/// <summary>The PDF: for each machine a summary on one page, and then its chapters.</summary>
internal static class Dossier
{
    /// <summary>A larger fleet's dossier has only each machine's summary.</summary>
    public const int MostInFull = 25;

    // The PDF library keeps its fonts in statics.
    private static readonly Lock OneAtATime = new();

    public static void Write(
        Stream output,
        ReportScope scope,
        IReadOnlyList<MachineUsage> machines,
        string fingerprint,
        Action<double> progress
    )
    {
        lock (OneAtATime)
        {
            var pages = new Pages($"Usage history of {(scope.Machine is null ? "the fleet" : machines[0].Name)}");
            if (scope.Machine is null)
            {
                Begin("The fleet");
                Fleet(pages, scope, machines);
            }

            foreach (var (index, usage) in machines.Index())
            {
                Begin(usage.Name);
                new SummaryPage(pages, scope, usage).Write();
                if (machines.Count <= MostInFull)
                {
                    pages.NewPage();
                    new UseChapters(pages, scope.Period, usage).Write();
                    new RecordChapters(pages, scope.Period, usage).Write();
                }

                progress((double)index / machines.Count);
            }

            pages.Save(output);

            void Begin(string name) =>
                pages.Begin($"{Pages.Clip(name, 32)} · {scope.Period}", $"Key {fingerprint}", scope.Plant.IsSimulated);
        }
    }

    private static void Fleet(Pages pages, ReportScope scope, IReadOnlyList<MachineUsage> machines)
    {
        pages.Title($"Usage history of {scope.Plant.Name ?? "the fleet"}");
        pages.Text($"{scope.Period}. Issued on {scope.Period.Clock(scope.AsOf)} by {scope.By}.", Tone.Muted);
        scope.LeftOut.ToList().ForEach(note => pages.Callout(new(note, Tone.Alarm)));
        pages.Heading("Machines, the most urgent first");

        // Layout time grows with the square of a table's length.
        foreach (var some in machines.OrderBy(usage => usage.Parts[0], Urgency.MostFirst).Chunk(100))
        {
            pages.Table(
                [
                    ("Machine", 22),
                    (">Lifts", 8),
                    (">Running, h", 10),
                    (">Overloads", 10),
                    (">Least observed", 10),
                    ("Most urgent part", 22),
                    (">Life used at issue", 11),
                    (">Status", 12),
                ],
                some.Select(usage =>
                    (object[])
                        [
                            usage.Name,
                            Words.Fixed(usage.Total.Motions.Values.Sum(use => use.Lifts)),
                            Words.Hours(usage.Total.Motions.Values.Sum(use => use.RunningH)),
                            Words.Fixed(usage.Overloads.Count),
                            Wording.Percent(usage.ObservedShare.Values.Min()),
                            usage.NameOf(usage.Parts[0].Id),
                            Words.LifeInAll(usage.Parts[0]),
                            Words.Of(usage.Parts[0].Status),
                        ]
                )
            );
        }

        pages.Note(
            machines.Count == 0
                ? "There are no machines yet."
                : "Lifts and hours are summed over a machine's motions. Life used includes the estimate for gaps. Each machine's own pages follow, with what is in doubt."
        );
    }
}
