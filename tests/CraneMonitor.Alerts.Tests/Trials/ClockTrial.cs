using CraneMonitor.Life.Assessment;
using CraneMonitor.Simulator;
using CraneMonitor.Simulator.Faults;
using CraneMonitor.Simulator.Publishing;

namespace CraneMonitor.Alerts.Tests.Trials;

/// <summary>One random fault of a clock, taken through the ingest, the stores and the ledger.</summary>
/// <param name="Overdue">The parts that are overdue, and are not in the sound run.</param>
internal sealed record ClockTrial(FaultTrial Figures, IReadOnlyList<string> Overdue)
{
    private const int MostSamples = 10_000;
    private const int LargestBatch = 2000;
    private const double LedgerRunsABatch = 0.2;

    private static readonly TimeSpan LongestRun = TimeSpan.FromHours(36);
    private static readonly TimeSpan ShortestDuration = TimeSpan.FromSeconds(10);

    public static IReadOnlyList<string> Kinds { get; } = ["stray-past", "stray-future", "clock-1970", "clock-back"];

    public bool Holds => Figures.Outcome != FaultOutcome.SilentUndercount && Overdue.Count == 0;

    public static async Task<ClockTrial> RunAsync(int seed)
    {
        var random = new Random(seed);
        var machine = TrialSetup.MachineOf(seed);
        var start = TrialSetup.Monday;
        var options = new SimulationOptions { Seed = seed, OverloadsPerWeek = 0 };
        var sound = new MachineSimulation(machine, TimeZoneInfo.Utc, options);
        var end = EndOf(sound, start);

        // Each machine gets each kind in turn.
        var name = Kinds[seed / Examples.Ids.Count() % Kinds.Count];
        var faultSeed = TrialSetup.FaultSeedOf(sound, 1000L * seed, kind => kind.Name == name);
        var fault = RandomFault.Draw(sound, faultSeed, start, end);

        // Half the clocks that stay wrong are set right again. Each decade of their duration is as likely as the next.
        if (fault.Kind.Duration is null && random.Next(2) == 0)
        {
            var range = (end - start) / ShortestDuration;
            fault = fault with { Duration = ShortestDuration * Math.Pow(range, random.NextDouble()) };
        }

        var faulty = new MachineSimulation(machine, TimeZoneInfo.Utc, options with { Faults = [fault] });
        await using var plant = await TrialPlant.OpenAsync(machine.Id, start);
        await SendAsync(plant, [.. Message.Of(machine, faulty.Sent(start, end, Density.Sparse))], random);
        var life = await plant.LifeAsync(end);

        var truth = FaultTrial.Assess(machine, options, start, end, Density.Sparse);
        var overdue = truth
            .Components.Zip(life.Components)
            .Where(pair => pair.Second.Status == Status.Overdue && pair.First.Status != Status.Overdue)
            .Select(pair => pair.First.Id);
        var duration = fault.Duration is { } span ? $" for {(long)span.TotalSeconds} s" : "";
        var setup =
            $"{machine.Id} for {(int)(end - start).TotalHours} h, {TrialSetup.Describe(fault, start, end)}{duration}";
        return new(FaultTrial.Judge(seed, setup, truth, life, isInvisible: false), [.. overdue]);
    }

    public override string ToString() => $"{Figures}, overdue [{string.Join(' ', Overdue)}]";

    // A busy machine is followed for less time. The last message is due on a whole second.
    private static DateTimeOffset EndOf(MachineSimulation sound, DateTimeOffset start)
    {
        var last = sound.Sent(start, start + LongestRun, Density.Sparse).Take(MostSamples).Last();
        return DateTimeOffset.FromUnixTimeSeconds((last.TrueTime / 1000) + 1);
    }

    // Small batches are as likely as large ones, and the ledger counts in between, as it does in a plant.
    private static async Task SendAsync(TrialPlant plant, List<Message> messages, Random random)
    {
        var sent = 0;
        while (sent < messages.Count)
        {
            var size = Math.Min((int)Math.Pow(LargestBatch, random.NextDouble()), messages.Count - sent);
            await plant.SendAsync(messages.GetRange(sent, size));
            sent += size;
            if (random.NextDouble() < LedgerRunsABatch)
            {
                await plant.CountAsync();
            }
        }
    }
}
