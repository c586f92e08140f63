using CraneMonitor.Simulator.Planning;

namespace CraneMonitor.Simulator;

/// <summary>Whole multiples of a period, in epoch milliseconds.</summary>
internal static class Grid
{
    public static long Floor(long time, long period) => time - (time % period + period) % period;

    public static long Ceiling(long time, long period) => Floor(time + period - 1, period);

    public static IEnumerable<long> Within(Spell spell, long period)
    {
        for (var time = Ceiling(spell.Start, period); time < spell.End; time += period)
        {
            yield return time;
        }
    }
}
