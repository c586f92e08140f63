using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator;
using CraneMonitor.Simulator.Faults;

namespace CraneMonitor.Alerts.Tests.Trials;

internal enum FaultOutcome
{
    /// <summary>Every part has at least 95 % of its true use.</summary>
    Counted,

    /// <summary>Some part has less, and the machine is not ok and says why.</summary>
    Flagged,

    /// <summary>
    /// Some part has less, by a wrong gain that leaves every value possible and nothing to compare it with.
    /// </summary>
    Invisible,

    /// <summary>Some part has less, and the machine is ok or gives no reason.</summary>
    SilentUndercount,
}

/// <summary>One random fault, of random size and onset, held against the same work without it.</summary>
internal sealed record FaultTrial(int Seed, string Setup, FaultOutcome Outcome, string Finding)
{
    public static FaultTrial Run(int seed)
    {
        var random = new Random(seed);
        var machine = TrialSetup.MachineOf(seed);
        var plain = new MachineSimulation(machine, TimeZoneInfo.Utc, new() { Seed = seed });

        // The ingest handles wrong timestamps, and a machine that is off at night does less work than the sound one.
        var faultSeed = TrialSetup.FaultSeedOf(plain, 100L * seed, kind =>
            !ClockTrial.Kinds.Contains(kind.Name) && kind.Name != "off-at-night"
        );

        // A fault of the gateway is judged against the habits of weeks. Those are sampled at the stroke ends.
        var isLong = RandomFault.Draw(plain, faultSeed, TrialSetup.Monday, TrialSetup.Monday).Kind.HitsAllMotions;
        var end = TrialSetup.Monday.AddDays(isLong ? 17 : 2).AddHours(12);
        var density = isLong || random.Next(4) == 0 ? Density.Sparse : Density.Live;
        var isPolled = density == Density.Live && random.Next(3) > 0;
        var variations =
            density == Density.Live
                ? TrialSetup.VariationsOf(random, isPolled ? TrialSetup.RateOf(random, 2) : null)
                : new();
        var options = new SimulationOptions
        {
            Seed = seed,
            Variations = variations,
            OverloadsPerWeek = 0,
        };
        var fault = RandomFault.Draw(plain, faultSeed, TrialSetup.Monday, end);

        var truth = Assess(machine, options, TrialSetup.Monday, end, density);
        var life = Assess(machine, options with { Faults = [fault] }, TrialSetup.Monday, end, density);
        var signals = $"{machine.Id}, {density} {TrialSetup.Describe(variations)}";
        var setup = $"{signals}, {TrialSetup.Describe(fault, TrialSetup.Monday, end)}";
        return Judge(seed, setup, truth, life, IsInvisible(fault, plain));
    }

    /// <summary>Holds the life document of a faulty run against that of the sound one.</summary>
    public static FaultTrial Judge(int seed, string setup, LifeDocument truth, LifeDocument life, bool isInvisible)
    {
        var (share, part) = truth
            .Components.Zip(life.Components)
            .Where(pair => pair.First.Consumed > 0)
            .Min(pair => ((pair.Second.Consumed + pair.Second.Estimated) / pair.First.Consumed, pair.First.Id));
        var doubts = string.Join(
            ' ',
            life.Motions.Values.SelectMany(motion => motion.Doubts).Select(doubt => doubt.Kind)
        );
        var finding = FormattableString.Invariant(
            $"{part} has {share:P1}, and the machine is {life.Status} [{doubts}]"
        );
        return new(seed, setup, OutcomeOf(share, truth, life, isInvisible), finding);
    }

    /// <summary>The life document that the pass alone gives.</summary>
    public static LifeDocument Assess(
        Machine machine,
        SimulationOptions options,
        DateTimeOffset start,
        DateTimeOffset end,
        Density density
    )
    {
        var pass = new LifePass(machine, TimeZoneInfo.Utc);
        var simulation = new MachineSimulation(machine, TimeZoneInfo.Utc, options);
        foreach (var (motion, sample) in simulation.Samples(start, end, density))
        {
            pass.Add(motion, sample);
        }

        var assessor = new LifeAssessor(machine, pass.End(), end.ToUnixTimeMilliseconds(), TimeZoneInfo.Utc);
        return assessor.Document(new Dictionary<string, RecentUse>(), withChecks: false);
    }

    public override string ToString() => $"Seed {Seed}, {Setup}: {Outcome}. {Finding}";

    private static FaultOutcome OutcomeOf(double share, LifeDocument truth, LifeDocument life, bool isInvisible)
    {
        if (share >= 0.95)
        {
            return FaultOutcome.Counted;
        }

        // A part that would not be ok anyway proves nothing.
        var isFlagged = life
            .Components.Zip(truth.Components)
            .Any(pair => pair.First.Status != Status.Ok && pair.Second.Status == Status.Ok);
        if (isFlagged && life.Motions.Values.Any(motion => motion.Warnings.Count > 0))
        {
            return FaultOutcome.Flagged;
        }

        return isInvisible ? FaultOutcome.Invisible : FaultOutcome.SilentUndercount;
    }

    private static bool IsInvisible(Fault fault, MachineSimulation plain)
    {
        var sendsSpeed = plain.Sensors.Any(sensors =>
            sensors.Motion.Id == fault.Motion && sensors.Has(SignalSet.Speed)
        );
        return fault.Kind.Name switch
        {
            "load-gain" => fault.Size is > 0.02 and < 1,
            "position-gain" => fault.Size is > 0.12 and < 3 && !sendsSpeed,
            _ => false,
        };
    }
}
