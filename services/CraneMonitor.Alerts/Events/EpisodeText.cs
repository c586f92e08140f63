using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Storage.Alerts;
using static System.FormattableString;

namespace CraneMonitor.Alerts.Events;

internal static class EpisodeText
{
    public static string Of(Alert alert, Motion motion)
    {
        var peak = alert.Peak ?? 0;
        var percent = Invariant($"{peak:0} %");
        var load = Wording.Load(motion, peak * motion.RatedLoad / 100);
        var lasted = alert.EndedAt > alert.StartedAt ? $" for {Seconds(alert.EndedAt.Value - alert.StartedAt)}" : "";
        var rule = Rule.Named(alert.Rule);
        if (rule == Rule.Overload)
        {
            var rated = Wording.Load(motion, motion.RatedLoad);
            return $"{motion.Name} was overloaded{lasted}, at up to {load}: {percent} of its rated {rated}.";
        }

        if (rule == Rule.ShockLoad)
        {
            return peak * motion.RatedLoad / 100 > motion.PossibleLoads.Highest
                ? $"The load on {motion.Id} leapt to {load}: {percent} of rated. It snagged, or the cell has a fault."
                : $"The load on {motion.Id} leapt by {load} and fell back within a second: {percent} of rated.";
        }

        if (rule == Rule.BrakeSlip)
        {
            return Invariant($"{motion.Name} sank {peak:0} mm while its brake was closed.");
        }

        if (rule == Rule.OutOfLevel)
        {
            var apart = Invariant($"{peak * motion.LevelTolerance * 10:0} mm");
            var allowed = Invariant($"{motion.LevelTolerance * 1000:0} mm");
            return $"{motion.Name} and {motion.LevelWith} were up to {apart} out of level{lasted}; {allowed} is allowed.";
        }

        if (rule == Rule.BufferHit)
        {
            var speed = Invariant($"{peak * motion.Speed / 100:0.00} m/s");
            return $"{motion.Name} reached the end of its travel at {speed}: {percent} of rated speed.";
        }

        return $"The emergency stop of {motion.Id} was pressed{lasted}.";
    }

    private static string Seconds(long milliseconds) =>
        milliseconds < 10_000
            ? Invariant($"{Math.Max(0.1, milliseconds / 1000.0):0.#} s")
            : Wording.Duration(milliseconds / 1000.0);
}
