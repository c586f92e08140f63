namespace CraneMonitor.Simulator.Planning;

/// <summary>The work cycles of hoists. Each lifts one load, and ends with none.</summary>
internal static class HoistCycles
{
    /// <summary>Fetches a load from the floor, carries it clear of what stands there, and lands it elsewhere.</summary>
    public static void WithHook(Job job, Axis[] hoists, Lift lift)
    {
        // Shares of the lift height. Slings and loads differ, and so does the hook's height at the floor.
        var (pick, land) = (Floor(job), Floor(job));
        var clear = Math.Max(pick, land) + 0.1 + job.Dice.Between(0, 0.55) * job.Leisure;
        job.Travel();
        job.Wait(0.5, 2);
        job.Move(hoists, axis => job.UnlessThere(axis, pick * axis.Span));
        job.Wait(8, 25);
        job.Transfer(hoists, lift.Load);
        job.Wait(1.5, 4);
        job.EmergencyAhead = lift.HasEmergency;
        job.Move(hoists, axis => clear * axis.Span);
        job.Wait(0.5, 2);
        job.Travel();
        job.Wait(2, 5);
        job.Move(hoists, axis => land * axis.Span + axis.Inch);
        job.Wait(1.5, 4);
        job.Transfer(hoists, 0);
        job.Wait(6, 18);
        job.Move(hoists, axis => (clear + 0.05) * axis.Span);
    }

    /// <summary>Stores a load from the station if it stands there, and otherwise fetches one to it.</summary>
    public static void WithCarriage(Job job, Axis[] hoists, Lift lift)
    {
        var home = job.Rig.Home;
        Axis[] axes = [.. hoists, .. job.Rig.Travelling];
        var stores = axes.All(axis => Math.Abs(job.Tracks[axis.Index].Position - home[axis.Index]) < 2 * axis.Inch);
        if (!stores)
        {
            job.Move(axes, axis => job.Place(axis, home[axis.Index]));
        }

        job.Wait(2.5, 3);
        job.Transfer(hoists, lift.Load);
        job.Wait(2.5, 3);
        job.EmergencyAhead = lift.HasEmergency;
        job.Move(axes, axis =>
            stores
                ? job.Place(axis, home[axis.Index] + axis.Inch)
                : job.UnlessThere(axis, home[axis.Index] + (axis.Lead.HasLoad ? axis.Inch : 0))
        );
        job.Wait(2.5, 3);
        job.Transfer(hoists, 0);
        job.Wait(2.5, 3);
    }

    private static double Floor(Job job) => 0.04 + job.Dice.Between(0, 0.16) * job.Leisure;
}
