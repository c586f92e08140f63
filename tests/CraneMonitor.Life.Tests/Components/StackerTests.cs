using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Life.Tests.Components;

/// <summary>Expected values: the designer's calculation, and a separate implementation of the methods.</summary>
public class StackerTests
{
    private static readonly Machines.Machine Stacker = Examples.Stacker;

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    [InlineData(500)]
    public void One_hundred_round_trips(long everyMs)
    {
        var totals = Stacker.Run(new MotionScript(everyMs).RoundTrips(100, 1250, 45, 1.2));

        var hoist = totals.FindMotion("hoist");
        Assert.Equal((100, 200), (hoist.Lifts, hoist.Starts));
        Near.Equal(9000, hoist.DistanceM, 1e-9);
        Near.Equal(7500, hoist.RunningSeconds, 1e-9);
        Near.Equal(1.0162e-4, totals.Damage("hoist/working-period"), 1e-3);
        Near.Equal(1.8222e-3, totals.Damage("hoist/rope"), 1e-3);
        Near.Equal(6.418e-5, totals.Damage("hoist/drum-shaft"), 1e-3);
        Near.Equal(2.99e-9, totals.Damage("hoist/drum-bearing-a"), 3e-3);
        Near.Equal(6.50e-8, totals.Damage("hoist/drum-bearing-b"), 3e-3);
        var rope = totals.Part("hoist/rope").Figures;
        Assert.Equal((800, 5.5, 47), (rope["bends"], rope["worst_from_m"], rope["worst_to_m"]));
        Assert.Equal(0, totals.Damage("hoist-b/rope"));
    }

    [Fact]
    public void The_reference_shift()
    {
        var life = Stacker.Analyze(Rig.ReadPlainLog(Stacker, "stacker-shift.csv"));

        var hoist = life.Motions["hoist"];
        Assert.Equal((60, 120), (hoist.Lifts, hoist.Starts));
        Near.Equal(2956.25, hoist.DistanceM, 1e-5);
        Near.Equal(0.69278, hoist.RunningH, 1e-4);
        Near.Equal(2.3424e-5, life.Part("hoist/working-period").Consumed, 1e-3);
        Near.Equal(1.5168e-5, life.Part("hoist/drum-shaft").Consumed);
        Near.Equal(3.527e-10, life.Part("hoist/drum-bearing-a").Consumed);
        Near.Equal(8.924e-9, life.Part("hoist/drum-bearing-b").Consumed);
        var rope = life.Part("hoist/rope");
        Near.Equal(6.4707e-4, rope.Consumed, 1e-3);
        Assert.Equal((376, 0, Status.Ok), (rope.Figures["bends"], rope.Estimated, rope.Status));
        Assert.InRange(rope.Figures["worst_at_m"], 63.6, 72.2);
    }

    [Fact]
    public void Rope_force_safety_and_bends_to_discard()
    {
        var (loaded, empty) = (Stacker.Worked("hoist/rope", 1250), Stacker.Worked("hoist/rope", 0));

        Near.Equal(0.97, Mechanics.Reeving.BlockEfficiency(2, 0.98));
        Near.Equal(0.9508, loaded.Value("hoist.η"), 1e-4);
        Near.Equal(16.26, loaded.Value("S"));
        Near.Equal(9.81, empty.Value("S"));
        Near.Equal(18.2, Stacker.Checked("hoist/rope", "safety_factor").Value);
        Near.Equal(727_563, loaded.Value("N", "carriage sheave"), 1e-5);
        Near.Equal(2_233_155, empty.Value("N", "carriage sheave"), 1e-5);
    }

    [Fact]
    public void The_drum_shaft_with_the_rope_at_540_mm()
    {
        var steps = Stacker.Worked("hoist/drum-shaft", 1250, position: 45 * 520 / 930.0);

        // The printed 0.323 kN is a small difference of large forces, and so it is held to a thousandth of the rope force.
        Assert.Equal(323, steps.Value("Ra"), 16_260 * 0.001);
        Near.Equal(9800, steps.Value("Rb"));
        Near.Equal(1992, steps.Value("M"));
        Near.Equal(20.29, steps.Value("σ"));
        Near.Equal(26.07, steps.Value("τ"));
        Near.Equal(122.4, steps.Value("Se"), 1e-3);
        Near.Equal(3.064, steps.Value("Kf"), 1e-3);
        Near.Equal(1.43, steps.Value("fatigue_safety"));
        Near.Equal(1.109e8, steps.Value("N"));
    }

    [Fact]
    public void With_the_designers_factors_pinned_bending_alone_gives_the_printed_safety()
    {
        var pinned = Examples.Load("stacker-1250", "kt_torsion: 2.7, torque: drum_torque", "kb: 0.768, kf: 3.24");

        Near.Equal(1.95, pinned.Worked("hoist/drum-shaft", 1250, position: 45 * 520 / 930.0).Value("fatigue_safety"));
    }

    [Theory]
    [InlineData("425 kN", "5.45 kN", 4.8e8, 0.01)]
    [InlineData("325 kN", "11.27 kN", 1.8e7, 0.03)]
    public void The_drum_bearings_at_the_designers_mean_load(string rating, string load, double hours, double tolerance)
    {
        var machine = Rig.Hoist(
            $"kind: bearing, type: roller, dynamic_rating: {rating}, radial: {load}, turns: {{ speed: 70 rpm }}"
        );

        Near.Equal(hours, machine.Checked("hoist/part", "life_h").Value, tolerance);
    }
}
