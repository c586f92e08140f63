namespace CraneMonitor.Simulator.Faults;

/// <summary>Draws faults for tests and benchmarks. One seed gives one fault on every runtime.</summary>
internal static class RandomFault
{
    // Where a size may be zero, the smallest other size that is drawn, as a share of the largest.
    private const double SmallestShare = 0.01;

    /// <summary>A fault that suits the machine, with its usual duration and with an onset in the interval.</summary>
    public static Fault Draw(MachineSimulation sound, long seed, DateTimeOffset from, DateTimeOffset to)
    {
        var dice = new Dice((ulong)seed).For("fault");
        var kinds = FaultKind.All.Where(kind => sound.Sensors.Any(kind.Suits)).ToList();
        var drawn = kinds[dice.Below(kinds.Count)];
        var motions = sound.Sensors.Where(drawn.Suits).ToList();
        var motion = motions[dice.Below(motions.Count)].Motion;
        return new(drawn, from + (to - from) * dice.Next())
        {
            Motion = drawn.HitsAllMotions ? null : motion.Id,
            Size = drawn.Size is null ? null : DrawSize(drawn.Size, ref dice),
            Ramp = drawn.Ramp is null ? null : (to - from) * dice.Between(0.1, 1),
        };
    }

    // Sizes span decades, so each decade is as likely as the next. The usual size is what plants have most.
    private static double DrawSize(FaultSize sizes, ref Dice dice)
    {
        if (dice.Chance(0.25))
        {
            return sizes.Usual;
        }

        var lowest = sizes.Lowest > 0 ? sizes.Lowest : SmallestShare * sizes.Highest;
        return lowest * Math.Pow(sizes.Highest / lowest, dice.Next());
    }
}
