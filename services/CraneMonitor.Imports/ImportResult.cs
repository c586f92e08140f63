using CraneMonitor.Ingest.Logs;

namespace CraneMonitor.Imports;

/// <summary>What a log added, or would add.</summary>
/// <param name="Id">Null for a dry run, and where nothing would change.</param>
/// <param name="Changed">Samples that were stored already, and get other or further values.</param>
/// <param name="HeaviestKg">The highest load, in which a wrong unit shows.</param>
public sealed record ImportResult(long? Id, bool IsDryRun, long Added, long Changed, double? HeaviestKg, LogSummary Log)
{
    public long Unchanged => Log.Samples - Added - Changed;

    public bool ChangesNothing => Added + Changed == 0;

    public string Sentence =>
        ChangesNothing
            ? FormattableString.Invariant(
                $"All {Log.Samples:#,0} samples of this log are stored already. Nothing {(IsDryRun ? "would change" : "was changed")}."
            )
            : FormattableString.Invariant($"{(IsDryRun ? "It would add" : $"Import {Id} added")} {Added:#,0} samples")
                + (
                    Changed == 0
                        ? "."
                        : FormattableString.Invariant($", and {(IsDryRun ? "change" : "changed")} {Changed:#,0}.")
                )
                + (Unchanged == 0 ? "" : FormattableString.Invariant($" {Unchanged:#,0} were stored already."));
}

/// <summary>One stage of a longer task, as a part of its progress.</summary>
internal sealed class Stage(IProgress<double>? whole, double from, double to) : IProgress<double>
{
    public void Report(double value) => whole?.Report(from + ((to - from) * value));
}
