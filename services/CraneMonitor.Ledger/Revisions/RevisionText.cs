using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Ledger.Revisions;

/// <summary>Words what revisions have changed and left behind, once for pages, reports and commands.</summary>
internal static class RevisionText
{
    public const string Added = "not in the file";
    public const string Removed = "left behind";
    public const string ChangesUnknown = "Its changes are not on record apart from those of a later revision.";
    public const string Withdrawn = "A later revision has undone this modification, or moved its date.";
    public const string NoChanges = "No figure or status changed.";

    public static string Of(PartChange change) =>
        $"{change.Id}: {Of(change.Before) ?? Added} → {Of(change.After) ?? Removed}";

    /// <summary>The worse of its last status and its last inspection. Null if neither is known.</summary>
    public static Status? WorstStatus(this LeftBehindPart part)
    {
        Status? inspected = part.Inspected switch
        {
            Verdict.Discard => Status.Overdue,
            Verdict.Watch => Status.Watch,
            _ => null,
        };
        return new[] { part.Status, inspected }.Max();
    }

    public static bool WasNotOk(this LeftBehindPart part) => part.WorstStatus() > Status.Ok;

    /// <summary>How it last stood, in sentences.</summary>
    public static string Standing(this LeftBehindPart part)
    {
        var figure = part is { Consumed: { } consumed, Status: { } status }
            ? $"It last stood at {Of(new PartFigure(consumed, status))}."
            : "Its last figure was not kept.";
        var verdict = part.Inspected switch
        {
            Verdict.Discard => " An inspector has discarded it.",
            Verdict.Watch => " An inspector has said to watch it.",
            _ => "",
        };
        var records = part.Records > 0 ? $" It has {Wording.Count(part.Records, "record", "records")}." : "";
        return figure + verdict + records;
    }

    public static string Sentence(this LeftBehindPart part) =>
        $"Revision {part.Revision} left {part.Id} behind, so it is no longer counted. {part.Standing()}";

    private static string? Of(PartFigure? part) =>
        part is null ? null : $"{Wording.Percent(part.Consumed)} ({ContractJson.NameOf(part.Status)})";
}
