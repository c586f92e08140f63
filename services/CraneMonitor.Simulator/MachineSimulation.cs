using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Faults;
using CraneMonitor.Simulator.Planning;
using CraneMonitor.Simulator.Sensing;

namespace CraneMonitor.Simulator;

/// <summary>
/// The telemetry of a machine that does the duty in its file. A sample depends only on the options and its own time, so
/// adjoining intervals join without a jump, also from one density to the other. Immutable.
/// </summary>
public sealed class MachineSimulation
{
    /// <param name="zone">The plant's, for shifts, breaks and nights.</param>
    public MachineSimulation(Machine machine, TimeZoneInfo zone, SimulationOptions? options = null)
    {
        options ??= new();
        var dice = new Dice((ulong)options.Seed).For(machine.Id);
        Machine = machine;
        Planner = new HourPlanner(machine, zone, options, dice.For("work"));
        Sensors =
        [
            .. machine.Motions.Select(motion => new Sensors(
                motion,
                Planner.Rig.AxisOf(motion),
                options.Variations,
                dice.For("sensors").For(motion.Id)
            )),
        ];
        Faults =
        [
            .. from fault in options.Faults.OrderByDescending(fault => fault.Kind.ChangesTheWork)
            from sensors in FaultPlacement.Of(fault, machine, Sensors)
            let effect = fault.Kind.Create(new FaultSite(fault, sensors, Planner, zone))
            select new PlacedFault(fault, sensors.Motion, effect),
        ];
    }

    public Machine Machine { get; }

    internal HourPlanner Planner { get; }

    /// <summary>By motion.</summary>
    internal IReadOnlyList<Sensors> Sensors { get; }

    /// <summary>In the order in which they act.</summary>
    internal IReadOnlyList<PlacedFault> Faults { get; }

    /// <summary>The signals that any of the motions sends.</summary>
    internal SignalSet Signals => Sensors.Aggregate(SignalSet.None, (all, sensors) => all | sensors.Sends);

    /// <summary>
    /// The samples from <paramref name="from"/> up to but not including <paramref name="to"/>, in time order, made as they
    /// are read. Each names its motion by the index in <see cref="Machine.Motions"/>.
    /// </summary>
    public IEnumerable<MotionSample> Samples(DateTimeOffset from, DateTimeOffset to, Density density = Density.Live)
    {
        foreach (var sent in Sent(from, to, density))
        {
            yield return new MotionSample(sent.Motion, sent.Sample);
        }
    }

    /// <summary>As <see cref="Samples"/>, with the true time, by which the interval and the order go.</summary>
    internal IEnumerable<SentSample> Sent(DateTimeOffset from, DateTimeOffset to, Density density = Density.Live)
    {
        var (first, end) = (from.ToUnixTimeMilliseconds(), to.ToUnixTimeMilliseconds());
        for (var hour = Grid.Floor(first, WorkCalendar.HourMs); hour < end; hour += WorkCalendar.HourMs)
        {
            var plan = Planner.Plan(hour);
            Sampler[] samplers = [.. Sensors.Select(each => new Sampler(each, EffectsOn(each), plan, density, first))];
            while (Earliest(samplers) is var motion && samplers[motion].NextTime is var time && time < end)
            {
                if (samplers[motion].TryTake(out var sample))
                {
                    yield return new SentSample(time, motion, sample);
                }
            }
        }
    }

    private FaultEffect[] EffectsOn(Sensors sensors) =>
        [.. Faults.Where(placed => placed.Motion == sensors.Motion).Select(placed => placed.Effect)];

    private static int Earliest(Sampler[] samplers)
    {
        var earliest = 0;
        for (var motion = 1; motion < samplers.Length; motion++)
        {
            earliest = samplers[motion].NextTime < samplers[earliest].NextTime ? motion : earliest;
        }

        return earliest;
    }
}
