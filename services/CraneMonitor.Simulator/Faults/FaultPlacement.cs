using CraneMonitor.Life;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Sensing;

namespace CraneMonitor.Simulator.Faults;

/// <summary>Checks a fault, and finds the motions that it hits.</summary>
internal static class FaultPlacement
{
    /// <param name="sensors">By motion.</param>
    /// <exception cref="InputException">The fault is impossible, or impossible on this machine.</exception>
    public static IEnumerable<Sensors> Of(Fault fault, Machine machine, IReadOnlyList<Sensors> sensors)
    {
        CheckSize(fault);
        CheckSpans(fault);
        var kind = fault.Kind;
        if (fault.Motion is null)
        {
            var suited = sensors.Where(kind.Suits).ToList();
            if (suited.Count == 0)
            {
                throw Refusal(fault, $"needs {Text(kind.Needs)}, which no motion of {machine.Id} sends.");
            }

            return kind.HitsAllMotions ? suited : [suited[0]];
        }

        if (machine.FindMotion(fault.Motion) is not { } motion)
        {
            var known = string.Join(", ", machine.Motions.Select(each => each.Id));
            throw Refusal(fault, $"names the motion '{fault.Motion}', but {machine.Id} has only {known}.");
        }

        var named = sensors[motion.Index];
        if (!kind.Suits(named))
        {
            var lacking = Text(kind.Needs.Where(signals => !named.Has(signals)));
            throw Refusal(fault, $"needs {lacking}, which {motion.Id} of {machine.Id} does not send.");
        }

        return [named];
    }

    private static void CheckSize(Fault fault)
    {
        if (fault.Size is not { } size)
        {
            return;
        }

        var sizes = fault.Kind.Size ?? throw Refusal(fault, "has no size. Leave it out.");
        if (!(size >= sizes.Lowest && size <= sizes.Highest))
        {
            var range = $"from {sizes.Text(sizes.Lowest)} to {sizes.Text(sizes.Highest)}";
            throw Refusal(fault, $"takes a size {range}, not {sizes.Text(size)}.");
        }
    }

    private static void CheckSpans(Fault fault)
    {
        if (fault.Ramp is not null && fault.Kind.Ramp is null)
        {
            throw Refusal(fault, "does not creep, so it takes no time to creep over. Leave that out.");
        }

        if (fault.Duration <= TimeSpan.Zero || fault.Ramp <= TimeSpan.Zero)
        {
            throw Refusal(fault, "needs a span of time above zero.");
        }
    }

    private static string Text(IEnumerable<SignalSet> needs) =>
        string.Join(" and ", needs.Select(signals => string.Join(" or ", SignalNames.Of(signals))));

    private static InputException Refusal(Fault fault, string reason) => new($"The fault {fault.Kind.Name} {reason}");
}
