using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Faults;
using static CraneMonitor.Simulator.Tests.Styles;

namespace CraneMonitor.Simulator.Tests;

/// <summary>Two hours of one motion of an example machine, with and without a fault.</summary>
internal sealed class FaultTrial
{
    public static readonly DateTimeOffset From = Monday.AddHours(10);
    public static readonly DateTimeOffset Onset = From.AddMinutes(25);
    public static readonly DateTimeOffset To = From.AddHours(2);

    public FaultTrial(string machine, Fault fault)
    {
        var simulation = Simulation(machine, fault);
        Motion = simulation.Faults[0].Motion;
        Start = simulation.Faults[0].Effect.Span.Start;
        Sound = [.. OfMotion(Simulation(machine)).Select(sent => sent.Sample)];
        Sent = [.. OfMotion(simulation)];
    }

    public Motion Motion { get; }

    /// <summary>When the fault really begins.</summary>
    public long Start { get; }

    public List<Sample> Sound { get; }

    public List<SentSample> Sent { get; }

    /// <summary>What was sent from the fault's start on.</summary>
    public List<Sample> After => Enough(Sent.Where(sent => sent.TrueTime >= Start).Select(sent => sent.Sample));

    /// <summary>From the fault's start on, where both simulations have a sample.</summary>
    public List<(Sample Sound, Sample Faulty)> Pairs =>
        Enough(
            Sound
                .Where(sample => sample.Time >= Start)
                .Join(Sent, sound => sound.Time, sent => sent.TrueTime, (sound, sent) => (sound, sent.Sample))
        );

    public static Fault Of(string kind) => new(FaultKind.Named(kind), Onset);

    public static MachineSimulation Simulation(string machine, params Fault[] faults) =>
        new(Examples.Load(machine), Prague, new() { Faults = faults, OverloadsPerWeek = 0 });

    private static List<T> Enough<T>(IEnumerable<T> items)
    {
        var all = items.ToList();
        Assert.True(all.Count > 100, $"Only {all.Count} samples were sent.");
        return all;
    }

    private IEnumerable<SentSample> OfMotion(MachineSimulation simulation) =>
        simulation.Sent(From, To).Where(sent => sent.Motion == Motion.Index);
}
