using CraneMonitor.Life.Components.Ropes;
using CraneMonitor.Life.Fatigue;

namespace CraneMonitor.Life.Tests.Components;

public class PublishedExampleTests
{
    private const string Nameplate = "motions: { hoist: { rated_load: 1000 kg, speed: 0.1 m/s, group: 1Am } }\n";

    [Theory]
    [InlineData("334 h, basis: documented-process", "100 5, 75 10, 50 20, 25 15, 0 50", 43.9, 0.001)] // Demag DC-Com manual, unrounded
    [InlineData("334 h, basis: documented-process", "100 5, 75 10, 50 20, 25 15, 0 50", 43.7, 0.01)] // as printed there
    [InlineData("1440 h, basis: documented-production", "100 10, 40 30, 20 60", 214.272, 1e-9)] // MODE V6 manual
    public void Entered_hours_give_the_makers_working_period(
        string running,
        string spectrum,
        double fullLoadHours,
        double tolerance
    )
    {
        var bands = spectrum
            .Split(", ")
            .Select(band => band.Split(' '))
            .Select(band => $"{{ load: {band[0]} %, time: {band[1]} % }}");
        var machine = Rig.Parse(
            $"{Nameplate}earlier_use: {{ hoist/working-period: {{ running_time: {running}, spectrum: [{string.Join(", ", bands)}] }} }}"
        );

        Near.Equal(fullLoadHours / 800, machine.Analyze().Part("hoist/working-period").Consumed, tolerance);
    }

    [Theory]
    [InlineData(new[] { 1000, 750, 500, 250, 0 }, new[] { 5, 10, 20, 15, 50 }, 0.1195)] // Demag
    [InlineData(new[] { 1000, 400, 200 }, new[] { 10, 30, 60 }, 0.124)] // MODE
    public void Measured_running_gives_the_makers_spectrum_factor(int[] loads, int[] percent, double factor)
    {
        var (script, height) = (new MotionScript(1000), 0.0);
        foreach (var (load, share) in loads.Zip(percent))
        {
            script.Load(load).Wait(5).MoveTo(height += share, 0.1);
        }

        var hoist = Rig.Parse(Nameplate).Analyze(script.Samples).Motions["hoist"];

        Near.Equal(factor, hoist.SpectrumFactor.Value, 0.001);
        Assert.Equal(
            percent.Reverse().Select(share => share * 10.0),
            hoist.LoadSpectrum.Select(band => Math.Round(band.RunningH * 3600, 6)).Where(seconds => seconds > 0)
        );
    }

    [Fact]
    public void Feyrers_formula_gives_the_check_value() =>
        Near.Equal(
            77_881,
            1 / Feyrer.ByConstruction["steel-core"].LawFor(16, 400, 1960, 960).DamageAt(140 * 16 * 16).First,
            1e-5
        );

    [Fact]
    public void Shigleys_example_6_9()
    {
        // A central force F on a 1 m span gives M = F/4.
        var steps = Rig.Hoist(
                """
                kind: shaft, supports: { a: 0 m, b: 1 m }, forces: [{ force: 2782 N, at: 0.5 m }], sections: [{ at: 0.5 m, diameter: 32 mm, kf: 1.55 }],
                strength: 690 MPa, yield: 580 MPa, reliability: 50 %, endurance_ratio: 0.5, strength_fraction: 0.844
                """.ReplaceLineEndings(" ")
            )
            .Worked("hoist/part", 0);

        Near.Equal(695.5, steps.Value("M"), 1e-9);
        Near.Equal(0.798, steps.Value("ka"));
        Near.Equal(0.858, steps.Value("kb"));
        Near.Equal(236, steps.Value("Se"));
        Near.Equal(335.1, steps.Value("σa"));
        Near.Equal(68_000, steps.Value("N"));
    }

    [Fact]
    public void Haibachs_elementary_example()
    {
        var (amplitudes, counts) = (
            new double[] { 100, 150, 200, 250, 300, 350 },
            new double[] { 900_000, 90_000, 9000, 900, 90, 10 }
        );

        Near.Equal(2_167_330, LifeOf(SnCurve.Elementary(125, 2e6, 7), amplitudes, counts), 1e-5);
    }

    [Theory]
    [InlineData(150, 61_605_400)]
    [InlineData(400, 505_981)]
    public void Haibachs_example_with_the_slope_2k_minus_1(double peak, double cycles)
    {
        double[] shares = [0.125, 0.275, 0.425, 0.575, 0.725, 0.85, 0.95, 1];

        Near.Equal(
            cycles,
            LifeOf(
                SnCurve.Haibach(100, 1e6, 4),
                [.. shares.Select(share => share * peak)],
                [605_000, 280_000, 92_000, 20_000, 2720, 280, 16, 2]
            ),
            1e-5
        );
    }

    [Fact]
    public void Skfs_example_for_a_6309()
    {
        var machine = Rig.Hoist(
            "kind: bearing, type: ball, dynamic_rating: 55.3 kN, radial: 10 kN, turns: { speed: 3000 rpm }"
        );

        Near.Equal(169e6, machine.Worked("hoist/part", 0).Value("L"));
        Near.Equal(940, machine.Checked("hoist/part", "life_h").Value);
        Near.Equal(10 / (940 * 3600.0), machine.Run(new MotionScript().MoveTo(10, 1)).Damage());
    }

    private static double LifeOf(SnCurve curve, double[] amplitudes, double[] counts) =>
        counts.Sum() / amplitudes.Zip(counts, (amplitude, count) => count * curve.DamageAt(amplitude).First).Sum();
}
