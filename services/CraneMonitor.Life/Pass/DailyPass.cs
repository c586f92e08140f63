using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Pass;

/// <summary>The running totals at the end of a day in the plant's zone. A period's use is the difference of two.</summary>
public sealed record DayTotals(DateOnly Day, MachineTotals Totals);

/// <summary>Runs the pass and reports the totals at the end of each day that has samples.</summary>
/// <param name="dayEnded">Called before the first sample of a later day, when <see cref="Save"/> still gives that day's end.</param>
public sealed class DailyPass(
    Machine machine,
    TimeZoneInfo zone,
    byte[]? checkpoint,
    Action<DailyPass, DayTotals> dayEnded,
    ServiceHistory? history = null
)
{
    private readonly LifePass _pass = new(machine, zone, checkpoint, history);
    private long _dayEnd = long.MinValue;

    /// <summary>The day of the last sample so far, or null before the first.</summary>
    public DateOnly? Day => _pass.LastTime is { } time ? PlantDays.DayOf(time, zone) : null;

    /// <inheritdoc cref="LifePass.BookedUntil"/>
    internal long BookedUntil(Motion motion) => _pass.BookedUntil(motion);

    public void Add(in MotionSample sample)
    {
        if (sample.Sample.Time >= _dayEnd)
        {
            var day = PlantDays.DayOf(sample.Sample.Time, zone);
            if (Day is { } ended && ended < day)
            {
                dayEnded(this, new DayTotals(ended, _pass.Totals(PlantDays.StartOf(ended.AddDays(1), zone))));
            }

            _dayEnd = day < DateOnly.MaxValue ? PlantDays.StartOf(day.AddDays(1), zone) : long.MaxValue;
        }

        _pass.Add(sample.Motion, sample.Sample);
    }

    public byte[] Save() => _pass.Save();

    public MachineTotals Totals(long before = long.MaxValue) => _pass.Totals(before);

    /// <inheritdoc cref="LifePass.End"/>
    public MachineTotals End() => _pass.End();
}

/// <summary>Days in the plant's zone, and the epoch milliseconds at which they begin.</summary>
public static class PlantDays
{
    public static DateOnly DayOf(long time, TimeZoneInfo zone) =>
        DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(DateTimeOffset.FromUnixTimeMilliseconds(time), zone).DateTime);

    public static long StartOf(DateOnly day, TimeZoneInfo zone)
    {
        // Some zones change their clocks at midnight, so that it comes twice or not at all.
        var local = day.ToDateTime(TimeOnly.MinValue);
        while (zone.IsInvalidTime(local))
        {
            local = local.AddMinutes(15);
        }

        var offset = zone.IsAmbiguousTime(local) ? zone.GetAmbiguousTimeOffsets(local).Max() : zone.GetUtcOffset(local);
        return new DateTimeOffset(local, offset).ToUnixTimeMilliseconds();
    }
}
