using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Publishing;
using static CraneMonitor.Simulator.Tests.FaultTrial;

namespace CraneMonitor.Simulator.Tests;

/// <summary>What each kind of fault does. The crane lifts 8,000 kg over 12 m, and the winch pulls 60 kN.</summary>
public class FaultKindTests
{
    private const string Crane = "overhead-8t";
    private const string Winch = "skidder-2x60";

    [Theory]
    [InlineData("zero-low", -1200, -9)]
    [InlineData("zero-high", 1200, 9)]
    public void A_wrong_zero_shifts_a_load_and_a_pull(string kind, double kg, double kilonewtons)
    {
        Assert.All(new FaultTrial(Crane, Of(kind)).Pairs, pair =>
            Assert.Equal(pair.Sound with { LoadKg = pair.Sound.LoadKg + kg }, pair.Faulty)
        );
        Assert.All(new FaultTrial(Winch, Of(kind)).Pairs, pair =>
            Assert.Equal(pair.Sound.ForceKn + kilonewtons, pair.Faulty.ForceKn, 1e-6)
        );
    }

    [Fact]
    public void A_zero_creeps_down_evenly_and_stays()
    {
        var trial = new FaultTrial(Crane, Of("zero-drift") with { Size = 0.075, Ramp = TimeSpan.FromHours(1) });

        Assert.All(trial.Pairs, pair =>
        {
            var minutes = Math.Min(60, (pair.Sound.Time - trial.Start) / 60_000.0);
            Assert.Equal(pair.Sound.LoadKg - 10 * minutes, pair.Faulty.LoadKg, 0.501);
        });
    }

    [Fact]
    public void A_spreader_adds_a_mass_that_the_drive_accelerates()
    {
        var added = new FaultTrial(Crane, Of("spreader")).Pairs.ConvertAll(p => p.Faulty.LoadKg - p.Sound.LoadKg);

        Near.Equal(800, added.Average());
        Assert.InRange(added.Max(), 810, 850);
    }

    [Fact]
    public void A_gain_multiplies_its_signal()
    {
        AssertGain(Crane, "load-gain", sample => sample.LoadKg, 0.001);
        AssertGain(Winch, "load-gain", sample => sample.ForceKn, 0.001);
        AssertGain(Winch, "position-gain", sample => sample.PositionM, 1000);
        AssertGain(Crane, "speed-gain", sample => sample.SpeedMps, 60);

        static void AssertGain(string machine, string kind, Func<Sample, double> signal, double gain) =>
            Assert.All(new FaultTrial(machine, Of(kind)).Pairs, pair =>
                Assert.Equal(gain * signal(pair.Sound), signal(pair.Faulty), 1e-6)
            );
    }

    [Fact]
    public void A_dead_cell_reads_only_noise()
    {
        var loads = new FaultTrial(Crane, Of("dead-cell") with { Size = 0.005 }).After.ConvertAll(s => s.LoadKg);

        Assert.Equal((-40, 40), (loads.Min(), loads.Max()));
    }

    [Fact]
    public void A_stuck_sensor_keeps_the_value_of_its_onset()
    {
        var loaded = new FaultTrial(Crane, Of("silence")).Sound.Find(sample => sample.LoadKg > 1000);
        var onset = DateTimeOffset.FromUnixTimeMilliseconds(loaded.Time);

        var cell = new FaultTrial(Crane, Of("stuck-cell") with { Onset = onset });
        var encoder = new FaultTrial(Crane, Of("position-frozen") with { Onset = onset });

        Assert.All(cell.Pairs, pair => Assert.Equal(pair.Sound with { LoadKg = loaded.LoadKg }, pair.Faulty));
        Assert.All(encoder.Pairs, pair => Assert.Equal(pair.Sound with { PositionM = loaded.PositionM }, pair.Faulty));
    }

    [Fact]
    public void A_fault_of_one_signal_leaves_the_others_alone()
    {
        AssertEach("load-stops", sound => sound with { LoadKg = double.NaN });
        AssertEach("position-stops", sound => sound with { PositionM = double.NaN });
        AssertEach("position-reversed", sound => sound with { PositionM = Math.Round(12 - sound.PositionM, 3) });
        AssertEach("speed-stops", sound => sound with { SpeedMps = double.NaN });
        AssertEach("speed-stuck", sound => sound with { SpeedMps = 0 });
        AssertEach("brake-stops", sound => sound with { BrakeClosed = Switch.NotSent });
        AssertEach("brake-stuck-open", sound => sound with { BrakeClosed = Switch.Off });
        AssertEach("brake-stuck-closed", sound => sound with { BrakeClosed = Switch.On });
        AssertEach("brake-inverted", sound =>
            sound with
            {
                BrakeClosed = sound.BrakeClosed == Switch.Off ? Switch.On : Switch.Off,
            }
        );

        static void AssertEach(string kind, Func<Sample, Sample> expected) =>
            Assert.All(new FaultTrial(Crane, Of(kind)).Pairs, pair => Assert.Equal(expected(pair.Sound), pair.Faulty));
    }

    [Fact]
    public void Impossible_loads_take_their_share_of_the_samples()
    {
        var pairs = new FaultTrial(Crane, Of("impossible-load") with { Size = 0.2 }).Pairs;

        var wrong = pairs.Where(pair => pair.Sound != pair.Faulty).Select(pair => pair.Faulty.LoadKg).ToList();

        Near.Equal(0.2 * pairs.Count, wrong.Count, 0.1);
        Assert.Equal([-9999, 400_000], wrong.Distinct().Order());
    }

    [Fact]
    public void A_snag_pulls_once_for_seconds_on_the_way_up()
    {
        var hoist = new FaultTrial(Crane, Of("snag")).After.FindAll(sample => sample.LoadKg > 3 * 8000);
        var winch = new FaultTrial(Winch, Of("snag")).After;

        Near.Equal(3.3 * 8000, hoist.Max(sample => sample.LoadKg), 0.02);
        Assert.InRange(hoist[^1].Time - hoist[0].Time, 2800, 3400);
        Assert.True(hoist[0].SpeedMps > 0);
        Near.Equal(3.3 * 60, winch.Max(sample => sample.ForceKn), 0.02);
    }

    [Fact]
    public void A_swinging_overload_goes_through_110_percent_again_and_again()
    {
        var loads = new FaultTrial(Crane, Of("swinging-overload")).After.ConvertAll(sample => sample.LoadKg);

        Assert.InRange(loads.Zip(loads.Skip(1)).Count(pair => pair.First < 8800 && pair.Second >= 8800), 7, 9);
    }

    [Fact]
    public void A_noisy_position_is_sent_each_second()
    {
        var trial = new FaultTrial(Crane, Of("position-noise") with { Motion = "bridge" });

        var errors = trial.Pairs.ConvertAll(pair => Math.Round(1000 * (pair.Faulty.PositionM - pair.Sound.PositionM)));

        Assert.Equal((-5, 5), (errors.Min(), errors.Max()));
        Assert.Equal(1000, trial.After.Zip(trial.After.Skip(1)).Max(pair => pair.Second.Time - pair.First.Time));
    }

    [Theory]
    [InlineData(Crane, "hoist")]
    [InlineData(Crane, "bridge")]
    [InlineData(Winch, null)]
    public void A_slipping_brake_lets_the_motion_creep_back_without_a_jump(string machine, string? motion)
    {
        var trial = new FaultTrial(machine, Of("brake-slips") with { Motion = motion, Size = 0.02 });
        var steps = trial.After.Zip(trial.After.Skip(1)).ToList();

        var slips = steps.FindAll(step =>
            step is { First.BrakeClosed: Switch.On, Second.BrakeClosed: Switch.On }
            && step.Second.Time - step.First.Time == 100
            && step.First.PositionM - step.Second.PositionM is > 0.0005 and < 0.004
        );

        Assert.InRange(slips.Count, 500, int.MaxValue);
        Near.Equal(0.002, slips.Average(step => step.First.PositionM - step.Second.PositionM), 0.1);
        Assert.All(steps, step =>
        {
            var reach = 1.6 * trial.Motion.Speed * (step.Second.Time - step.First.Time) / 1000 + 0.003;
            Assert.InRange(Math.Abs(step.Second.PositionM - step.First.PositionM), 0, reach);
        });
    }

    [Fact]
    public void An_encoder_counts_from_zero_after_a_power_cut_at_rest()
    {
        var trial = new FaultTrial(Crane, Of("encoder-reset"));

        var off = trial.After[0];
        var on = trial.After[1];

        Assert.Equal((Switch.Off, Switch.On), (off.Powered, off.BrakeClosed));
        Assert.Equal((Switch.On, 0, 3000), (on.Powered, on.PositionM, on.Time - off.Time));
        Assert.InRange(off.PositionM, 0.4, 12);
        Assert.All(trial.Pairs.Where(pair => pair.Sound.Time > on.Time), pair =>
            Assert.Equal(pair.Sound.PositionM - off.PositionM, pair.Faulty.PositionM, 0.003)
        );
    }

    [Theory]
    [InlineData("values-freeze", Switch.Off, 900)]
    [InlineData("repeated-reading", Switch.On, -20)]
    public void Frozen_values_come_with_each_heartbeat(string kind, Switch brakeClosed, double leastKg)
    {
        var sent = new FaultTrial(Crane, Of(kind)).After;

        var values = Assert.Single(sent.Select(sample => sample with { Time = 0, Powered = default }).Distinct());

        Assert.Equal(brakeClosed, values.BrakeClosed);
        Assert.InRange(values.LoadKg, leastKg, 8000);
        Assert.All(sent.Skip(1), sample => Assert.Equal(0, sample.Time % 30_000));
    }

    [Fact]
    public void A_gateway_can_send_bare_heartbeats_or_nothing()
    {
        var expected = Enumerable
            .Range(0, 190)
            .Select(n => new Sample(Onset.AddSeconds(30 * n).ToUnixTimeMilliseconds()));

        Assert.Equal(expected, new FaultTrial(Crane, Of("heartbeats-only")).After);
        Assert.Empty(Simulation(Crane, Of("silence")).Samples(Onset, To));
    }

    [Fact]
    public void Nights_and_weekends_are_silent_between_rests_at_one_position()
    {
        var simulation = Simulation(Crane, Of("off-at-night") with { Onset = Styles.Monday });

        var sent = simulation
            .Samples(Styles.Monday, Styles.Monday.AddDays(8), Density.Sparse)
            .Where(one => one.Motion == 0)
            .Select(one => one.Sample)
            .ToList();
        var silences = sent.Zip(sent.Skip(1)).Where(pair => pair.Second.Time - pair.First.Time > 300_000).ToList();

        // The clocks go forward on that Sunday.
        Assert.Equal([14, 14, 14, 14, 61], silences.Select(pair => (pair.Second.Time - pair.First.Time) / 3_600_000));
        Assert.Equal(Styles.Monday.AddHours(6).ToUnixTimeMilliseconds(), sent[0].Time);
        Assert.All(silences, pair => Assert.Equal(pair.First.PositionM, pair.Second.PositionM, 0.003));
        Assert.All(sent, sample => Assert.Equal(Switch.NotSent, sample.Powered));
    }

    [Theory]
    [InlineData("stray-past", -5000)]
    [InlineData("stray-future", 1)]
    public void One_sample_strays(string kind, int days)
    {
        var stray = Assert.Single(new FaultTrial(Crane, Of(kind)).Sent, sent => sent.Sample.Time != sent.TrueTime);

        Assert.Equal(Onset.AddDays(days).ToUnixTimeMilliseconds(), stray.Sample.Time);
    }

    [Fact]
    public void A_wrong_clock_changes_only_the_times()
    {
        var onset = Onset.ToUnixTimeMilliseconds();

        Assert.All(new FaultTrial(Crane, Of("clock-back")).Pairs, pair =>
            Assert.Equal(pair.Sound with { Time = pair.Sound.Time - 3_600_000 }, pair.Faulty)
        );
        Assert.All(new FaultTrial(Crane, Of("clock-1970")).Pairs, pair =>
            Assert.Equal(pair.Sound with { Time = pair.Sound.Time - onset }, pair.Faulty)
        );
    }

    [Theory]
    [InlineData("stray-future")]
    [InlineData("clock-1970")]
    public void Messages_leave_by_the_true_time(string kind)
    {
        Assert.Equal(Dues(Simulation(Crane)), Dues(Simulation(Crane, Of(kind))));

        static IEnumerable<long> Dues(MachineSimulation simulation) =>
            Message.Of(simulation.Machine, simulation.Sent(From, To)).Select(message => message.Due);
    }
}
