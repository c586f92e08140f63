using CraneMonitor.Life.Machines;

namespace CraneMonitor.Simulator.Planning;

/// <summary>A half-open interval in epoch milliseconds.</summary>
internal readonly record struct Spell(long Start, long End)
{
    public bool Contains(long time) => time >= Start && time < End;

    /// <summary>Contains no time if the two do not meet.</summary>
    public Spell Overlap(Spell other) => new(Math.Max(Start, other.Start), Math.Min(End, other.End));
}

/// <summary>When a machine is switched on, when it works, and how busy it is then.</summary>
internal sealed class WorkCalendar(WorkingHours hours, TimeZoneInfo zone, Dice dice)
{
    public const long HourMs = 3_600_000;

    /// <summary>The most that <see cref="Busyness"/> gives.</summary>
    public const double Busiest = DayShare * (1 + DailySpread);

    private const long MinuteMs = 60_000;
    private const double DailySpread = 0.2;

    // Sixteen hours of day and eight of night average 1.
    private const double DayShare = 1.15;
    private const double NightShare = 0.7;

    // In each eight hours of the clock: a quarter of an hour from 01:00, 09:00 and 17:00, and half from 03:30, 11:30 and 19:30.
    private const int BreakCycleMinutes = 480;
    private const double BetweenBreaks = 1 - 45.0 / BreakCycleMinutes;

    private bool RoundTheClock => hours.Share == 1;

    public bool IsOn(long time) =>
        hours.SecondsBetween(Grid.Floor(time, MinuteMs), Grid.Floor(time, MinuteMs) + 1, zone) > 0;

    public List<Spell> PoweredIn(long hour) => SpellsIn(hour, IsOn);

    public List<Spell> WorkingIn(long hour) => SpellsIn(hour, time => IsOn(time) && !IsBreak(time));

    /// <summary>Multiplies the duty while it works. Over all working hours, breaks included, the mean is 1.</summary>
    public double Busyness(long time)
    {
        var local = Local(time);
        var today = 1 + DailySpread * dice.For(DateOnly.FromDateTime(local).DayNumber).Between(-1, 1);
        return today
            * (
                !RoundTheClock ? 1 / BetweenBreaks
                : local.Hour is >= 6 and < 22 ? DayShare
                : NightShare
            );
    }

    private static List<Spell> SpellsIn(long hour, Func<long, bool> holds)
    {
        List<Spell> spells = [];
        for (var minute = hour; minute < hour + HourMs; minute += MinuteMs)
        {
            if (!holds(minute))
            {
                continue;
            }

            if (spells.Count > 0 && spells[^1].End == minute)
            {
                spells[^1] = spells[^1] with { End = minute + MinuteMs };
            }
            else
            {
                spells.Add(new(minute, minute + MinuteMs));
            }
        }

        return spells;
    }

    private bool IsBreak(long time) =>
        !RoundTheClock
        && (int)Local(time).TimeOfDay.TotalMinutes % BreakCycleMinutes is (>= 60 and < 75) or (>= 210 and < 240);

    private DateTime Local(long time) =>
        TimeZoneInfo.ConvertTime(DateTimeOffset.FromUnixTimeMilliseconds(time), zone).DateTime;
}
