using System.Text.Json.Serialization;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Assessment;

/// <summary>Whether the limit is the least or the most that a value may be.</summary>
public enum Bound
{
    Min,
    Max,
}

/// <summary>One design figure in its worst case. Its JSON names are a public contract.</summary>
/// <param name="Case">The state, loads, positions and section in which it is worst.</param>
public sealed record Check(
    string Component,
    string Name,
    double Value,
    double Limit,
    string Unit,
    bool Ok,
    Bound Bound,
    string Case,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] Explanation? Explanation
);

/// <summary>Signals of a motion, any one of which a component needs.</summary>
/// <param name="Without">What happens if none of them comes.</param>
/// <param name="Sent">Whether the motion's <c>sends</c> has one. Null where the file does not say.</param>
public sealed record SignalNeed(
    string Component,
    string Motion,
    IReadOnlyList<string> AnyOf,
    string Without,
    bool? Sent
);

public sealed record DesignReport(
    string Machine,
    bool Ok,
    IReadOnlyList<Check> Checks,
    IReadOnlyList<SignalNeed> Signals
);

/// <summary>How a component's life is counted, and how each of its design figures is worked out.</summary>
public sealed record ComponentExplanation(string Component, Explanation Life, IReadOnlyList<Check> Checks);

/// <summary>Holds each component's design figures against what is required, in the worst of its load cases.</summary>
public static class DesignCheck
{
    /// <summary>At rated load, times the design factors.</summary>
    public static DesignReport Of(Machine machine)
    {
        List<Check> checks = [.. machine.Components.SelectMany(Of)];
        return new(machine.Id, checks.TrueForAll(check => check.Ok), checks, [.. machine.Components.SelectMany(Needs)]);
    }

    public static IReadOnlyList<Check> Of(Component component) =>
        At(
            component,
            motion => DesignLoad(component, motion),
            explain: true,
            component.Motions.Any(motion => DesignLoad(component, motion) > motion.RatedLoad * (1 + 1e-9))
                ? " with design factors"
                : ""
        );

    public static ComponentExplanation Explain(Component component) =>
        new(component.Id, ExplainLife(component), Of(component));

    /// <summary>How the part's life is counted, worked through for rated load in the case that wears it most.</summary>
    public static Explanation ExplainLife(Component component)
    {
        var (pose, sheet) = Worked(component, motion => motion.RatedLoad)
            .Where(one => one.Pose.State != OperatingState.Holding)
            .MaxBy(one => one.Sheet.WearRate);
        return new(
            component.Method.Formula,
            component.Method.Source,
            LoadCases.Describe(component, pose),
            InputsOf(component),
            sheet.Steps
        );
    }

    internal static List<Check> At(Component component, Func<Motion, double> loadOf, bool explain, string note = "") =>
        [
            .. Worked(component, loadOf)
                .SelectMany(one => one.Sheet.Findings.Select(finding => (one.Pose, one.Sheet, Finding: finding)))
                .GroupBy(one => one.Finding.Name)
                .Select(sameName =>
                {
                    var (pose, sheet, worst) = sameName.MinBy(one => one.Finding.Margin);
                    var where = LoadCases.Describe(component, pose) + note + (worst.At is null ? "" : $", {worst.At}");
                    var steps = sheet.Steps.Where(step =>
                        step.At is null
                        || step.At == worst.At
                        || worst.At?.StartsWith(step.At + ",", StringComparison.Ordinal) == true
                    );
                    var explanation = explain
                        ? new Explanation(
                            worst.Formula,
                            component.Method.Source,
                            where,
                            InputsOf(component),
                            [.. UpTo(worst.Name, steps)]
                        )
                        : null;
                    return new Check(
                        component.Id,
                        worst.Name,
                        worst.Value,
                        worst.Limit,
                        worst.Unit,
                        worst.Ok,
                        worst.IsMinimum ? Bound.Min : Bound.Max,
                        where,
                        explanation
                    );
                }),
        ];

    internal static Worksheet Work(Component component, Pose pose)
    {
        var sheet = new Worksheet();
        foreach (var motion in component.Motions.Where(motion => Uses(component, motion, SignalSet.Load)))
        {
            WorkLoadPath(motion, pose, sheet);
        }

        component.Work(pose, sheet);
        sheet.At = null;
        foreach (var check in component.ExtraChecks)
        {
            check.Work(pose, sheet);
        }

        return sheet;
    }

    // The load that gives the factored force, since formulas add the dead mass themselves.
    private static double DesignLoad(Component component, Motion motion) =>
        (motion.RatedLoad * motion.LoadFactor + motion.DeadMass)
            * (component.TakesDynamicFactor ? motion.DynamicFactor : 1)
        - motion.DeadMass;

    private static IEnumerable<(Pose Pose, Worksheet Sheet)> Worked(Component component, Func<Motion, double> loadOf) =>
        LoadCases.Of(component, loadOf).Select(pose => (pose, Work(component, pose)));

    private static IEnumerable<Calculation> UpTo(string symbol, IEnumerable<Calculation> steps) =>
        steps.Reverse().SkipWhile(step => step.Symbol != symbol).Reverse();

    private static void WorkLoadPath(Motion motion, Pose pose, Worksheet sheet)
    {
        Add("lifted_weight", motion.Kind == MotionKind.Winch ? "the pull" : "(load + dead mass)·g", "kN");
        if (motion.Reeving != Reeving.Direct)
        {
            sheet.Add(
                $"{motion.Id}.η",
                "as stated, or η₁(1 − η₁ⁿ)/(n(1 − η₁))·η₁^further sheaves",
                motion.Reeving.Efficiency
            );
            Add("rope_force", "lifted_weight/(falls·η)", "kN");
        }

        if (motion.Drum is not null)
        {
            Add("drum_torque", "rope_force·ropes·pitch radius", "N·m");
        }

        void Add(string name, string formula, string unit) =>
            sheet.Add($"{motion.Id}.{name}", formula, LoadVariables.Of(name, [motion]).At(pose), unit);
    }

    private static bool Uses(Component component, Motion motion, SignalSet signal) =>
        component.Place.Uses.GetValueOrDefault(motion).HasFlag(signal);

    private static List<Input> InputsOf(Component component) =>
        [
            .. component.Motions.SelectMany(motion => motion.Inputs),
            .. component.Inputs.Where(input =>
                input.Key
                    is not (
                        "name"
                        or "part_number"
                        or "lead_time"
                        or "watch_from"
                        or "replace_from"
                        or "in_service_since"
                    )
            ),
        ];

    private static IEnumerable<SignalNeed> Needs(Component component)
    {
        foreach (var motion in component.Motions)
        {
            (bool Needed, SignalSet AnyOf, string Without)[] needs =
            [
                (
                    Uses(component, motion, SignalSet.Load),
                    SignalSet.Load | SignalSet.Force,
                    "the rated load is assumed"
                ),
                (
                    component.Place.Moving.Contains(motion),
                    SignalSet.Movement,
                    "nothing is counted, and the status is unknown"
                ),
                (Uses(component, motion, SignalSet.Position), SignalSet.Position, "the worst position is assumed"),
                (Uses(component, motion, SignalSet.Brake), SignalSet.Brake, "the end of every run counts as a stop"),
                (
                    Uses(component, motion, SignalSet.Speed),
                    SignalSet.Speed | SignalSet.Position,
                    "every stop counts from rated speed"
                ),
                (Uses(component, motion, SignalSet.Estop), SignalSet.Estop, "emergency stops are not told from others"),
            ];
            foreach (var (_, anyOf, without) in needs.Where(need => need.Needed))
            {
                yield return new(
                    component.Id,
                    motion.Id,
                    SignalNames.Of(anyOf),
                    without,
                    motion.Sends is { } sends ? (sends & anyOf) != 0 : null
                );
            }
        }
    }
}
