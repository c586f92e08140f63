using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Storage.Alerts;

namespace CraneMonitor.Alerts.Events;

internal static class EpisodeText
{
    public static string Of(Alert alert, Motion motion)
    {
        var peak = alert.Peak ?? 0;
        var lasted = alert.EndedAt > alert.StartedAt ? $" for {Seconds(alert.EndedAt.Value - alert.StartedAt)}" : "";
        var rule = Rule.Named(alert.Rule);
        FormattableString text = $"The emergency stop of {motion.Id} was pressed{lasted}.";
        if (rule == Rule.Overload)
        {
            text = $"{motion.Name} was overloaded{lasted}, at up to {Load(peak)}: {peak:0} % of its rated {Load(100)}.";
        }
        else if (rule == Rule.ShockLoad && peak * motion.RatedLoad / 100 > motion.PossibleLoads.Highest)
        {
            text =
                $"The load on {motion.Id} leapt to {Load(peak)}: {peak:0} % of rated. "
                + "It snagged, or the cell has a fault.";
        }
        else if (rule == Rule.ShockLoad)
        {
            text = $"The load on {motion.Id} leapt by {Load(peak)} and fell back within a second: {peak:0} % of rated.";
        }
        else if (rule == Rule.BrakeSlip)
        {
            text = $"{motion.Name} sank {peak:0} mm while its brake was closed.";
        }
        else if (rule == Rule.OutOfLevel)
        {
            text =
                $"{motion.Name} and {motion.LevelWith} were up to {peak * motion.LevelTolerance * 10:0} mm "
                + $"out of level{lasted}; {motion.LevelTolerance * 1000:0} mm is allowed.";
        }
        else if (rule == Rule.BufferHit)
        {
            text =
                $"{motion.Name} reached the end of its travel at {peak * motion.Speed / 100:0.00} m/s: "
                + $"{peak:0} % of rated speed.";
        }

        return FormattableString.Invariant(text);

        string Load(double percent) => Wording.Load(motion, percent * motion.RatedLoad / 100);
    }

    private static string Seconds(long milliseconds) =>
        milliseconds < 10_000
            ? FormattableString.Invariant($"{Math.Max(0.1, milliseconds / 1000.0):0.#} s")
            : Wording.Duration(milliseconds / 1000.0);
}
