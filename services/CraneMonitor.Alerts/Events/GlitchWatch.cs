namespace CraneMonitor.Alerts.Events;

/// <summary>
/// Tells a corrupted reading from an overload. A rope cannot take a leap of load and be quiet again an eighth of a
/// second later. Between slower readings it can, so a single one of those is believed.
/// </summary>
internal sealed class GlitchWatch
{
    private const long QuickMs = 125;
    private const long LongestWaitMs = 1000;
    private const double LeapPercent = 10;

    private long _time;
    private double _percent;
    private double? _percentBeforeLeap;

    /// <summary>The latest reading leapt above the threshold, and the next one will show whether it was real.</summary>
    public bool HasSuspect => _percentBeforeLeap is not null;

    public bool IsUndecidedAt(long time) => HasSuspect && time - _time < LongestWaitMs;

    /// <summary>Takes every load, in per cent of rated. True if the reading before this one was a glitch.</summary>
    public bool Add(long time, double percent, bool isAboveThreshold)
    {
        var isQuick = time - _time <= QuickMs;
        var isBack = _percentBeforeLeap is { } before && Math.Abs(percent - before) < LeapPercent / 2;
        var leaps = isQuick && isAboveThreshold && !HasSuspect && percent - _percent > LeapPercent;
        _percentBeforeLeap = leaps ? _percent : null;
        _time = time;
        _percent = percent;
        return isQuick && isBack && !isAboveThreshold;
    }
}
