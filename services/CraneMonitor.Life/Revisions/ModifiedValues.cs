using CraneMonitor.Life.Components;
using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Life.Revisions;

/// <summary>Words what the modifications of one moment have changed, as in "hoist: rated load 8 t → 12.5 t".</summary>
internal static class ModifiedValues
{
    /// <param name="part">Leaves out what does not bear on it. Null for the whole machine.</param>
    public static List<string> At(Machine machine, long time, Component? part = null)
    {
        var before = machine.AsOf(time - 1);
        var after = machine.AsOf(time);
        List<string> lines = [];
        foreach (var id in (part?.Motions ?? machine.Motions).Select(motion => motion.Id))
        {
            lines.AddRange(Compare(id, InputsOf(before.FindMotion(id)), InputsOf(after.FindMotion(id))));
        }

        foreach (var id in part is null ? machine.Components.Select(one => one.Id) : [part.Id])
        {
            lines.AddRange(Compare(id, before.FindComponent(id)?.Inputs, after.FindComponent(id)?.Inputs));
        }

        return lines;
    }

    private static IEnumerable<Input>? InputsOf(Motion? motion) =>
        motion?.Inputs.Select(input => input with { Key = input.Key[(motion.Id.Length + 1)..] });

    private static List<string> Compare(string id, IEnumerable<Input>? before, IEnumerable<Input>? after)
    {
        if (before is null || after is null)
        {
            return after is null ? [] : [$"{id}: added"];
        }

        var was = ValuesOf(before);
        var now = ValuesOf(after);
        var changes = was
            .Keys.Union(now.Keys)
            .Where(key => was.GetValueOrDefault(key) != now.GetValueOrDefault(key))
            .Select(key => $"{key} {was.GetValueOrDefault(key, "none")} → {now.GetValueOrDefault(key, "none")}")
            .ToList();
        return changes.Count == 0 ? [] : [$"{id}: {string.Join(", ", changes)}"];
    }

    private static Dictionary<string, string> ValuesOf(IEnumerable<Input> inputs) =>
        inputs.DistinctBy(input => input.Key).ToDictionary(input => input.Key.Replace('_', ' '), input => input.Value);
}
