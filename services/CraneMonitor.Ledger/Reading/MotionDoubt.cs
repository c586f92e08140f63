using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Ledger.Reading;

/// <summary>A doubt, with the id of the motion that it is about.</summary>
public sealed record MotionDoubt(string Motion, SignalDoubt Doubt);

/// <summary>A machine's doubts, across its motions.</summary>
internal static class MotionDoubts
{
    /// <summary>Those that are open or recent, the gravest first.</summary>
    public static IReadOnlyList<MotionDoubt> Doubts(this LifeDocument life) =>
        [
            .. life
                .Motions.SelectMany(motion => motion.Value.Doubts.Select(doubt => new MotionDoubt(motion.Key, doubt)))
                .OrderByDescending(one => Gravity(one.Doubt)),
        ];

    /// <summary>Those that are over or settled, the latest first.</summary>
    public static IReadOnlyList<MotionDoubt> PastDoubts(this LifeDocument life) =>
        [
            .. life
                .Motions.SelectMany(motion =>
                    motion.Value.PastDoubts.Select(doubt => new MotionDoubt(motion.Key, doubt))
                )
                .DistinctBy(one => (one.Motion, one.Doubt.Kind, one.Doubt.From))
                .OrderByDescending(one => one.Doubt.From),
        ];

    public static (bool, bool, bool) Gravity(SignalDoubt doubt) =>
        (doubt.WithholdsOk, doubt.IsSensorFault, doubt.Lasts);

    /// <summary>The warnings that do not repeat one of the doubts that are shown in full.</summary>
    public static IReadOnlyList<string> WarningsBeside(this MotionLife life, IEnumerable<SignalDoubt> shown) =>
        [.. life.Warnings.Where(warning => !shown.Any(doubt => doubt.IsToldIn(warning)))];

    /// <summary>A part's reason for where its doubts are shown in full, with only their titles in it.</summary>
    public static string BriefReason(this LifeDocument life, ComponentLife part) =>
        life.Doubts()
            .Select(one => one.Doubt)
            .Aggregate(part.Reason, (reason, doubt) =>
                reason.Replace($"{doubt.Finding} {doubt.Check}", $"{doubt.Title}.", StringComparison.Ordinal)
            );

    public static bool IsToldIn(this SignalDoubt doubt, string text) =>
        text.Contains(doubt.Finding, StringComparison.Ordinal);
}
