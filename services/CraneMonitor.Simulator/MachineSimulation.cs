using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Planning;
using CraneMonitor.Simulator.Sensing;

namespace CraneMonitor.Simulator;

/// <summary>
/// The telemetry of a machine that does the duty in its file. A sample depends only on the options and its own time, so
/// adjoining intervals join without a jump, also from one density to the other. Immutable.
/// </summary>
public sealed class MachineSimulation
{
    private readonly Sensors[] _sensors;

    /// <param name="zone">The plant's, for shifts, breaks and nights.</param>
    public MachineSimulation(Machine machine, TimeZoneInfo zone, SimulationOptions? options = null)
    {
        options ??= new();
        var dice = new Dice((ulong)options.Seed).For(machine.Id);
        Machine = machine;
        Planner = new HourPlanner(machine, zone, options, dice.For("work"));
        _sensors =
        [
            .. machine.Motions.Select(motion => new Sensors(
                motion,
                Planner.Rig.AxisOf(motion),
                dice.For("sensors").For(motion.Id)
            )),
        ];
    }

    public Machine Machine { get; }

    internal HourPlanner Planner { get; }

    /// <summary>The signals that any of the motions sends.</summary>
    internal SignalSet Signals => _sensors.Aggregate(SignalSet.None, (all, sensors) => all | sensors.Sends);

    /// <summary>
    /// The samples from <paramref name="from"/> up to but not including <paramref name="to"/>, in time order, made as they
    /// are read. Each names its motion by the index in <see cref="Machine.Motions"/>.
    /// </summary>
    public IEnumerable<MotionSample> Samples(DateTimeOffset from, DateTimeOffset to, Density density = Density.Live)
    {
        var (first, end) = (from.ToUnixTimeMilliseconds(), to.ToUnixTimeMilliseconds());
        for (var hour = Grid.Floor(first, WorkCalendar.HourMs); hour < end; hour += WorkCalendar.HourMs)
        {
            var plan = Planner.Plan(hour);
            var samplers = Array.ConvertAll(_sensors, sensors => new Sampler(sensors, plan, density, first));
            while (Earliest(samplers) is var motion && samplers[motion].NextTime < end)
            {
                yield return new MotionSample(motion, samplers[motion].Take());
            }
        }
    }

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
