using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Life.Maintenance;

/// <summary>
/// What a person says about the data of a span of time, from <paramref name="From"/> up to but not including
/// <paramref name="To"/>. Its subject is a motion, or empty for all of them. The raw samples stay as they are.
/// </summary>
public abstract record Correction(DateTimeOffset From, DateTimeOffset To) : Work;

/// <summary>The span is wrong. Without it the time counts as not observed, and a signal as failed.</summary>
/// <param name="Signal">As in <c>load_kg</c>. Null leaves out whole samples.</param>
public sealed record LeaveOut(DateTimeOffset From, DateTimeOffset To, string? Signal = null) : Correction(From, To);

/// <summary>The samples that are dated in the span were really taken that many seconds later, or earlier.</summary>
public sealed record ClockShift(DateTimeOffset From, DateTimeOffset To, double Seconds) : Correction(From, To)
{
    internal long Milliseconds => (long)(Seconds * 1000);
}

/// <summary>It really stood still, so neither silence nor unchanging values hide any work.</summary>
public sealed record Standstill(DateTimeOffset From, DateTimeOffset To) : Correction(From, To);

/// <summary>It really lifted only light or equal loads, so a load that hardly changes is no failed cell.</summary>
public sealed record LightDuty(DateTimeOffset From, DateTimeOffset To) : Correction(From, To);

/// <summary>Somebody has looked into a motion's doubt of that kind, and the figures may stand as they are.</summary>
public sealed record DoubtChecked(DoubtKind Doubt) : Work;
