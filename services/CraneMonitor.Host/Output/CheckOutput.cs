using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Explaining;
using Spectre.Console;

namespace CraneMonitor.Host.Output;

/// <summary>The design check, for people or as JSON.</summary>
internal static class CheckOutput
{
    private static readonly Style Bold = new(decoration: Decoration.Bold);

    public static void Print(DesignReport report, bool json)
    {
        if (json)
        {
            Terminal.Json(report);
            return;
        }

        Terminal.Line($"Design check of {report.Machine}, at rated load", Bold);
        PrintChecks(report.Checks);
        var needs = Terminal.Table("Component", "Needs these signals");
        foreach (var component in report.Signals.GroupBy(need => need.Component))
        {
            needs.Row(
                component.Key,
                string.Join(
                    "; ",
                    component
                        .GroupBy(need => need.Motion)
                        .Select(motion => $"{motion.Key}: {string.Join(", ", Narrowest(motion).Select(Name))}")
                )
            );
        }

        Terminal.Out.Write(needs);
        foreach (
            var need in report
                .Signals.Where(need => need.Sent == false)
                .GroupBy(need => $"{need.Motion} sends no {Name(need)}, so {need.Without}")
        )
        {
            Terminal.Line($"{need.Key}: {string.Join(", ", need.Select(one => one.Component))}.");
        }

        var failed = report.Checks.Where(check => !check.Ok).ToList();
        Terminal.Line(
            failed.Count == 0
                ? $"{report.Checks.Count} checks, and none falls short."
                : $"{failed.Count} of {report.Checks.Count} checks {(failed.Count == 1 ? "falls" : "fall")} short:",
            Bold
        );
        failed.ForEach(check =>
            Terminal.Line(
                $"  {check.Component}: {check.Name} is {Amount(check.Value, check.Unit)} against {Amount(check.Limit, check.Unit)} ({check.Case})."
            )
        );
    }

    public static void Print(ComponentExplanation explained, bool json)
    {
        if (json)
        {
            Terminal.Json(explained);
            return;
        }

        Terminal.Line(explained.Component, Bold);
        Terminal.Line(explained.Life.Formula);
        Terminal.Line($"Source: {explained.Life.Source}");
        var inputs = Terminal.Table("Input", "Value", "From");
        foreach (var input in explained.Life.Inputs)
        {
            inputs.Row(input.Key, input.Value, ContractJson.NameOf(input.Origin));
        }

        Terminal.Out.Write(inputs);
        PrintSteps("Wear at rated load", explained.Life);
        foreach (var check in explained.Checks)
        {
            PrintSteps(check.Name, check.Explanation!);
        }

        PrintChecks(explained.Checks);
    }

    private static void PrintSteps(string title, Explanation explanation)
    {
        Terminal.Line($"{title}: {explanation.Case}", Bold);
        var steps = Terminal.Table("Symbol", ">Value", "At", "Formula");
        foreach (var step in explanation.Steps)
        {
            steps.Row(step.Symbol, Amount(step.Value, step.Unit), step.At ?? "", step.Formula);
        }

        Terminal.Out.Write(steps);
    }

    private static void PrintChecks(IReadOnlyList<Check> checks)
    {
        var table = Terminal.Table("Component", "Check", ">Value", ">Required", "Result", "Worst case");
        foreach (var check in checks)
        {
            table.Row(
                check.Component,
                check.Name,
                Amount(check.Value, check.Unit),
                $"{(check.Bound == Bound.Min ? "≥" : "≤")} {Amount(check.Limit, check.Unit)}",
                new Text(check.Ok ? "ok" : "SHORT", new Style(check.Ok ? Color.Green : Color.Red)),
                check.Case
            );
        }

        if (checks.Count > 0)
        {
            Terminal.Out.Write(table);
        }
    }

    // Whoever needs the position has no use for being told that a brake signal would also show movement.
    private static IEnumerable<SignalNeed> Narrowest(IEnumerable<SignalNeed> needs) =>
        needs.Where(need => !needs.Any(other => other != need && !other.AnyOf.Except(need.AnyOf).Any()));

    private static string Name(SignalNeed need) => string.Join(" or ", need.AnyOf);

    private static string Amount(double value, string unit) => $"{Wording.Number(value)} {unit}".TrimEnd();
}
