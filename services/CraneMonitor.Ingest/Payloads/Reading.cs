using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Ingest.Payloads;

internal sealed record Problem(QuarantineCause Cause, string Reason)
{
    private const int LongestQuote = 60;

    /// <summary>A machine file, a mapping or a login can mend it.</summary>
    public bool NamesSomethingUnknown =>
        Cause
            is QuarantineCause.UnknownMachine
                or QuarantineCause.UnknownMotion
                or QuarantineCause.UnknownTopic
                or QuarantineCause.UnmappedTags
                or QuarantineCause.Forbidden;

    /// <summary>The message was read, and the store did not take it.</summary>
    public bool IsOfStore => Cause is QuarantineCause.RefusedByStore or QuarantineCause.Failed;

    /// <summary>A sender's text, made short and printable for a reason or a log.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.EnumerateRunes().Take(LongestQuote).Select(rune => System.Text.Rune.IsControl(rune) ? "?" : rune.ToString()))}{(text.Length > LongestQuote ? "…" : "")}'";
}

/// <summary>What one payload held. It can have both good samples and a problem.</summary>
internal sealed class Reading
{
    private Refusals? _refusals;

    /// <summary>In time order, one for each time.</summary>
    public List<Sample> Samples { get; } = [];

    /// <summary>The first problem found.</summary>
    public Problem? Problem { get; set; }

    /// <summary>Made when first needed, since most messages have none.</summary>
    public Refusals Refusals => _refusals ??= new();

    /// <summary>When the samples that could not be used were probably taken.</summary>
    public IReadOnlyList<RefusedSpan> RefusedSpans { get; private set; } = [];

    /// <summary>Where the times in an array jump back and then go on: its parts, each in time order.</summary>
    public List<List<Sample>>? Legs { get; set; }

    /// <summary>The first field that was passed over.</summary>
    public string? UnknownField { get; set; }

    /// <summary>Differing values had one timestamp, and were moved apart.</summary>
    public bool HasCoarseClock { get; set; }

    public bool HasTimeWithoutOffset { get; set; }

    /// <summary>How many of the payload's objects have been read, used or not.</summary>
    public int Objects { get; set; }

    /// <summary>Call it while the samples are still in the order of the message.</summary>
    public void LocateRefusals(long arrivedAt) => RefusedSpans = _refusals?.Spans(Samples, arrivedAt) ?? [];
}
