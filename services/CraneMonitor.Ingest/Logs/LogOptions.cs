using System.Text;

namespace CraneMonitor.Ingest.Logs;

public enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

public enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>What a log cannot say of itself. Whatever is null is told from the file. <see cref="LogFlags"/> reads the typed forms.</summary>
public sealed record LogOptions
{
    /// <summary>As typed after <c>--map</c>, such as <c>hoist.load_kg=LoadTare[t]</c>.</summary>
    public IReadOnlyList<string> Maps { get; init; } = [];

    /// <summary>The zone of times that state none.</summary>
    public TimeZoneInfo Zone { get; init; } = TimeZoneInfo.Utc;

    public DateOrder? DateOrder { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    /// <summary>For text without a byte-order mark.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>Added to every time, after the zone is applied.</summary>
    public TimeSpan Shift { get; init; }

    /// <summary>A workbook's sheet, by name or by number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>List rows that cannot be read and go on, in place of stopping at the first.</summary>
    public bool SkipBadRows { get; init; }

    /// <summary>What messages call the file, where that is not its path.</summary>
    public string? DisplayName { get; init; }
}
