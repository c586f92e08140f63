using CraneMonitor.Alerts.Rules;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Alerts.Conditions;

/// <summary>Something that is wrong just now.</summary>
/// <param name="Value">For wear: the per cent of its life that is used.</param>
internal sealed record Condition(Rule Rule, string Machine, string Subject, string Detail, double? Value = null)
{
    public string Key => KeyOf(Rule.Name, Machine, Subject);

    public static string KeyOf(string rule, string machine, string subject) => $"{rule} {machine} {subject}";
}

/// <summary>The conditions that a machine's ledger shows.</summary>
internal static class MachineConditions
{
    /// <summary>One for each subject, about its most urgent inspection.</summary>
    public static IEnumerable<Condition> Of(IEnumerable<InspectionDue> inspections, RuleBook rules, DateOnly today) =>
        inspections
            .Where(one =>
                one.Due.DayNumber - today.DayNumber <= rules.For(Rule.InspectionDue, one.Machine, one.Subject).Threshold
            )
            .DistinctBy(one => (one.Machine, one.Subject))
            .Select(one => new Condition(
                Rule.InspectionDue,
                one.Machine,
                one.Subject,
                $"{one.Name} {(one.Due < today ? "was" : "is")} due on {Wording.Date(one.Due)}."
            ));

    public static IEnumerable<Condition> Of(MachineView view)
    {
        var (id, life) = (view.Machine.Id, view.Life);
        foreach (var part in life.Components)
        {
            var (used, exceedance) = (part.Judged, view.Totals.FindComponent(part.Id)?.Exceedance);
            if (exceedance is not null)
            {
                yield return new(Rule.StaticLimit, id, part.Id, $"{part.Name} ({part.Id}): {part.Reason}");
            }

            if (part.Inspected == Verdict.Discard)
            {
                yield return new(Rule.Discard, id, part.Id, $"{part.Name} ({part.Id}): {part.Reason}");
            }

            var rule = WearRule(part);
            if (rule is not null)
            {
                var isEstimate = part.IsWorstCase && used > part.Consumed - part.Assumed;
                var share = $"{(isEstimate ? "up to " : "")}{Wording.Percent(used)}";
                var due = part.Forecast is { Outlook: Outlook.Dated, Likely: { } likely }
                    ? $" It is likely to reach its limit on {Wording.Date(likely)}."
                    : "";
                yield return new(
                    rule,
                    id,
                    part.Id,
                    $"{part.Name} ({part.Id}) has used {share} of its design life.{due}",
                    100 * used
                );
            }
        }

        var silent = life.Motions.Where(motion => motion.Value.Freshness == Freshness.Stale).ToList();
        if (silent.Count > 0)
        {
            yield return new(
                Rule.SilentGateway,
                id,
                "",
                silent.Count == 1
                    ? silent[0].Value.Warnings[0]
                    : $"{silent[0].Value.Warnings[0]} Also silent: "
                        + $"{string.Join(", ", silent.Skip(1).Select(motion => motion.Key))}."
            );
        }

        foreach (var (motion, use) in life.Motions)
        {
            var faults = use.Doubts.Where(doubt => doubt.IsSensorFault).ToList();
            if (faults.Count > 0)
            {
                var words = faults.Select(doubt => $"{doubt.Finding} {doubt.Cause} {doubt.Check}");
                yield return new(Rule.SensorFault, id, motion, $"On {motion}: {string.Join(' ', words)}");
            }
        }
    }

    private static Rule? WearRule(ComponentLife part)
    {
        // A limit that only an estimate or a worst case reaches raises no critical alert.
        if (part.Judged >= 1)
        {
            return part.Consumed - part.Assumed >= 1 ? Rule.Overdue : Rule.ReplaceSoon;
        }

        return part.Status switch
        {
            Status.ReplaceSoon => Rule.ReplaceSoon,
            Status.Watch => Rule.Watch,
            _ => null,
        };
    }
}
