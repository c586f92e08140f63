using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Ledger.Reading;

/// <summary>A part whose use is a worst case, in words that cannot be taken for a measurement.</summary>
internal static class WorstCase
{
    /// <summary>What is left of its consumed life without the assumptions.</summary>
    public static double KnownShare(ComponentLife part) => Math.Max(0, part.Consumed - part.Assumed);

    /// <summary>As in "up to 170 %". Earlier use that nobody has stated has no bound, so it is named.</summary>
    public static string UpTo(ComponentLife part) =>
        $"up to {Wording.Ceiling(part.Consumed + part.Estimated)}{(part.EarlierUse is null ? " + earlier use" : "")}";

    /// <summary>As in "0.2 % measured".</summary>
    public static string Known(ComponentLife part)
    {
        var hasEntries = part.EarlierUse > 0 || part.EnteredUse > 0;
        return $"{Wording.Percent(KnownShare(part))} {(hasEntries ? "measured or entered" : "measured")}";
    }

    /// <summary>As in "up to 170 % (0.2 % measured)".</summary>
    public static string Both(ComponentLife part) => $"{UpTo(part)} ({Known(part)})";

    /// <summary>Any part's use in a period, marked where some of it may have been assumed.</summary>
    public static string InPeriod(ComponentLife part, double share) =>
        part is { IsWorstCase: true, Assumed: > 0 } && share > 0
            ? $"up to {Wording.Ceiling(share)}"
            : Wording.Percent(share);

    /// <summary>Any part's reason, for where it stands alone: with the worst case, unless it gives that.</summary>
    public static string Reason(ComponentLife part)
    {
        var isTold = part.Reason.Contains(Wording.Ceiling(part.Consumed + part.Estimated), StringComparison.Ordinal);
        return part.IsWorstCase && !isTold ? $"{part.Reason} Life used: {Both(part)}." : part.Reason;
    }

    /// <summary>Its status and its forecast go by the worst case, and not by what is known alone.</summary>
    public static bool SetsDate(ComponentLife part) => part.IsWorstCase && part.Judged > KnownShare(part);

    /// <summary>When any part reaches its limit, marked where that follows from a worst case.</summary>
    public static string Due(ComponentLife part)
    {
        var hasDate = part.Forecast is { Outlook: Outlook.LimitReached } or { Likely: not null };
        return Wording.Due(part.Forecast) + (hasDate && SetsDate(part) ? " at worst" : "");
    }
}
