using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Ingest.Clocks;

/// <summary>A span that a motion's clock goes through for the second time.</summary>
internal sealed class ClockStep(long from, long to)
{
    /// <summary>A sample that comes no further after the span's end is taken to go on with it.</summary>
    public const long LongestPauseMs = 600_000;

    public long From { get; private set; } = from;

    /// <summary>Inclusive.</summary>
    public long To { get; private set; } = to;

    /// <inheritdoc cref="StoredFault.IsOver"/>
    public bool IsOver { get; private set; }

    /// <summary>The times of its first samples, where those were stored before the step could be told.</summary>
    public List<long> SetAside { get; } = [];

    public bool HasChanged { get; private set; }

    /// <summary>The last time that may belong to it.</summary>
    public long Reach => IsOver ? To : To + LongestPauseMs;

    public static ClockStep Of(StoredFault fault) => new(fault.From, fault.To) { IsOver = fault.IsOver };

    public void Include(long time)
    {
        From = Math.Min(From, time);
        To = Math.Max(To, time);
        HasChanged = true;
    }

    public void End()
    {
        IsOver = true;
        HasChanged = true;
    }
}
