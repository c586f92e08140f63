using CraneMonitor.Life;
using CraneMonitor.Simulator.Faults;
using static CraneMonitor.Simulator.Tests.FaultTrial;

namespace CraneMonitor.Simulator.Tests;

/// <summary>What holds for every kind of fault.</summary>
public class FaultRuleTests
{
    public static TheoryData<string> Machines => [.. Examples.Ids];

    [Theory]
    [MemberData(nameof(Machines))]
    public void Each_fault_changes_only_its_motion_from_its_onset_on_and_intervals_join(string machine)
    {
        var plain = Simulation(machine);
        var sound = plain.Sent(From, To, Density.Sparse).ToList();
        var cases =
            from kind in FaultKind.All
            from sensors in plain.Sensors.Where(kind.Suits)
            select (Kind: kind, sensors.Motion);

        Assert.All(cases, each =>
        {
            var faulty = Simulation(machine, Noticeable(each.Kind) with { Motion = each.Motion.Id });
            var sent = faulty.Sent(From, To, Density.Sparse).ToList();
            var cut = DateTimeOffset.FromUnixTimeMilliseconds(faulty.Faults[0].Effect.Span.Start + 1234);
            var joined = faulty.Sent(From, cut, Density.Sparse).Concat(faulty.Sent(cut, To, Density.Sparse));

            Assert.False(sound.SequenceEqual(sent), "Nothing changed.");
            Assert.True(sound.Where(IsSpared).SequenceEqual(sent.Where(IsSpared)), "Too much changed.");
            Assert.True(sent.SequenceEqual(joined), "The intervals do not join.");

            // A sparse speed is the mean up to the next sample, which a fault may bring forward.
            bool IsSpared(SentSample one) =>
                one.Motion != each.Motion.Index || one.TrueTime < Onset.AddMinutes(-4).ToUnixTimeMilliseconds();
        });
    }

    [Fact]
    public void A_fault_acts_for_its_duration_and_no_longer()
    {
        var trial = new FaultTrial("overhead-8t", Of("zero-low") with { Duration = TimeSpan.FromMinutes(20) });

        var end = Onset.AddMinutes(20).ToUnixTimeMilliseconds();
        Assert.All(trial.Pairs, pair => Assert.Equal(pair.Sound.Time >= end, pair.Sound == pair.Faulty));
    }

    [Fact]
    public void A_sensor_fault_hits_the_first_motion_that_it_suits_and_a_gateway_fault_hits_all()
    {
        Assert.Equal(["trolley"], Hit("position-frozen"));
        Assert.Equal(["hoist", "trolley", "bridge"], Hit("silence"));

        static IEnumerable<string> Hit(string kind) =>
            Simulation("garage-1t", Of(kind)).Faults.Select(placed => placed.Motion.Id);
    }

    [Fact]
    public void Faults_combine_and_the_sensor_sees_what_really_happens()
    {
        var simulation = Simulation("overhead-8t", Of("load-gain") with { Size = 0.5 }, Of("snag") with { Size = 3 });

        var highest = simulation.Samples(Onset, To).Where(one => one.Motion == 0).Max(one => one.Sample.LoadKg);

        Near.Equal(0.5 * 3 * 8000, highest, 0.03);
    }

    [Fact]
    public void A_signal_that_has_stopped_is_not_brought_back_by_another_fault()
    {
        var simulation = Simulation("overhead-8t", Of("load-stops"), Of("dead-cell"), Of("impossible-load"));

        Assert.Equal([double.NaN], simulation.Samples(Onset, To).Select(one => one.Sample.LoadKg).Distinct());
    }

    [Theory]
    [InlineData("zero-low", "bridge", null, "needs load_kg or force_kn, which bridge of garage-1t does not send")]
    [InlineData("brake-slips", "hoist", null, "needs position_m, which hoist of garage-1t does not send")]
    [InlineData("speed-gain", null, null, "needs speed_mps, which no motion of garage-1t sends")]
    [InlineData("silence", "jib", null, "'jib', but garage-1t has only hoist, trolley, bridge")]
    [InlineData("silence", null, 1.0, "has no size")]
    [InlineData("zero-low", null, 1.5, "from 0.1% to 100%, not 150%")]
    [InlineData("zero-low", null, double.NaN, "not NaN")]
    [InlineData("rust", null, null, "no fault 'rust'. The faults are zero-low, ")]
    public void An_impossible_fault_is_refused_with_the_reason(string kind, string? motion, double? size, string reason)
    {
        var refusal = Assert.Throws<InputException>(() =>
            Simulation("garage-1t", Of(kind) with { Motion = motion, Size = size })
        );

        Assert.Contains(reason, refusal.Message);
    }

    [Fact]
    public void A_fault_that_waits_for_a_run_is_refused_on_a_parked_machine()
    {
        var options = new SimulationOptions { Intensity = 0, Faults = [Of("snag")] };

        var refusal = Assert.Throws<InputException>(() =>
            new MachineSimulation(Examples.Nameplate, Styles.Prague, options)
        );

        Assert.Contains("hoist makes none in 31 days", refusal.Message);
    }

    [Theory]
    [MemberData(nameof(Machines))]
    public void Random_faults_suit_the_machine_and_cover_all_kinds_that_do(string machine)
    {
        var sound = Simulation(machine);

        var drawn = Enumerable.Range(0, 300).Select(seed => RandomFault.Draw(sound, seed, From, To)).ToList();

        Assert.NotEmpty(Simulation(machine, [.. drawn]).Faults);
        Assert.All(drawn, fault => Assert.InRange(fault.Onset, From, To));
        Assert.Equal(
            FaultKind.All.Where(kind => sound.Sensors.Any(kind.Suits)).ToHashSet(),
            [.. drawn.Select(fault => fault.Kind)]
        );
        Assert.Equal(drawn[7], RandomFault.Draw(sound, 7, From, To));
    }

    [Fact]
    public void The_manual_lists_every_kind()
    {
        var manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "commands.md"));

        Assert.All(FaultKind.All, kind => Assert.Contains($"`{kind.Name}`", manual));
    }

    private static Fault Noticeable(FaultKind kind) =>
        new(kind, Onset) { Size = kind.Name == "impossible-load" ? 0.5 : null, Ramp = kind.Ramp / 100 };
}
