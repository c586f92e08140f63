using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Mechanics;

namespace CraneMonitor.Life.Tests.Components;

/// <summary>The figures in the five designers' calculations, to 1 % unless a case says otherwise. Where one is a slip, the right value stands.</summary>
public class PrintedFigureTests
{
    private const string Overhead = "overhead-8t";
    private const string Hand = "hand-crane-600";
    private const string Skidder = "skidder-2x60";
    private const string Garage = "garage-1t";
    private const string Stacker = "stacker-1250";

    [Theory]
    [InlineData(Stacker, "hoist/rope", "safety_factor", 18.2, 8.1)]
    [InlineData(Stacker, "hoist/sheave-axle", "fatigue_safety", 18.5, 1.2)]
    [InlineData(Stacker, "hoist/drum-shell", "stress", 42.8, 100)]
    [InlineData(Stacker, "hoist/drum-key", "stress", 44.6, 100)]
    [InlineData(Stacker, "hoist/counterweight-axle", "stress", 65.5, 305)]
    [InlineData(Stacker, "hoist/counterweight-rope", "safety_factor", 100.1 / 6.13, 7.4)]
    [InlineData(Overhead, "hoist/rope", "safety_factor", 4.38, 4.1)]
    [InlineData(Overhead, "hoist/rope", "sheave_ratio", 370 / 15.0, 24)]
    [InlineData(Overhead, "hoist/crosshead", "stress", 99.4, 153)]
    [InlineData(Overhead, "hoist/trunnion", "stress", 85.4, 99.5)]
    [InlineData(Overhead, "hoist/side-plate", "stress", 120.2, 132.6)]
    [InlineData(Overhead, "hoist/sheave-pin", "stress", 91.2, 127.5)]
    [InlineData(Overhead, "hoist/hook-shank", "stress", 70.3, 138)]
    [InlineData(Overhead, "hoist/hook-shank", "flank_pressure", 45.8, 57.5)]
    [InlineData(Overhead, "hoist/sheave-bearing", "static_safety", 1.12, 1)]
    [InlineData(Overhead, "hoist/hook-bearing", "static_safety", 1.33, 1)]
    [InlineData(Hand, "hoist/rope", "safety_factor", 6.9, 4.1)]
    [InlineData(Hand, "hoist/gear", "contact_safety", 1.25, 1.2)]
    [InlineData(Hand, "hoist/gear", "root_safety", 6.71, 1.2)]
    [InlineData(Hand, "hoist/crank-shaft", "fatigue_safety", 2.708, 2.6)]
    [InlineData(Hand, "hoist/drum-shaft", "fatigue_safety", 4.08, 4.1)]
    [InlineData(Hand, "hoist/bearing-c", "life_h", 54_516, 2000)]
    [InlineData(Hand, "hoist/bearing-d", "life_h", 13_745, 2000)]
    [InlineData(Hand, "hoist/ratchet", "static_safety", 4.9, 4.1)]
    [InlineData(Skidder, "drive/chain", "safety_factor", 28.1, 7)]
    [InlineData(Skidder, "drive/main-shaft", "static_safety", 1.82, 1.5)]
    [InlineData(Skidder, "drive/worm-bearing", "life_h", 6607, 6000)]
    [InlineData(Skidder, "drive/wheel-bearing", "life_h", 24_500, 6000)]
    [InlineData(Garage, "bridge/joint-bolts", "static_safety", 1.53, 1.5)]
    [InlineData(Garage, "bridge/wheels", "wheel_load", 825, 2500)]
    [InlineData(Garage, "bridge/buffers", "buffer_energy", 825, 1000)]
    public void The_design_check_gives_the_worst_case(
        string machine,
        string component,
        string name,
        double value,
        double limit
    )
    {
        var check = Examples.Load(machine).Checked(component, name);

        Near.Equal(value, check.Value);
        Near.Equal(limit, check.Limit, 1e-12);
    }

    [Theory]
    [InlineData(Overhead, "hoist/crosshead", "stress", "hoist.lifted_weight", 103.496)]
    [InlineData(Overhead, "hoist/rope", "safety_factor", "hoist.lifted_weight", 142.617)]
    [InlineData(Overhead, "hoist/rope", "safety_factor", "S", 36.014)]
    [InlineData(Overhead, "hoist/trunnion", "stress", "σ", 72.1)]
    [InlineData(Overhead, "hoist/trunnion", "stress", "τ", 26.4)]
    [InlineData(Overhead, "hoist/sheave-bearing", "static_safety", "Fr", 35.65)]
    [InlineData(Stacker, "hoist/sheave-axle", "fatigue_safety", "F", 22_760)]
    [InlineData(Stacker, "hoist/sheave-axle", "fatigue_safety", "σm", 10.58)]
    [InlineData(Stacker, "hoist/sheave-axle", "fatigue_safety", "Δσ", 2 * 2.62)]
    [InlineData(Stacker, "hoist/sheave-axle", "fatigue_safety", "Se", 161.3)]
    [InlineData(Hand, "hoist/rope", "safety_factor", "S", 3.053)]
    [InlineData(Hand, "hoist/rope", "safety_factor", "hoist.drum_torque", 193.8)]
    [InlineData(Hand, "hoist/gear", "contact_safety", "Ft", 2254)]
    [InlineData(Hand, "hoist/crank-shaft", "fatigue_safety", "Se", 206.9)]
    [InlineData(Hand, "hoist/crank-shaft", "fatigue_safety", "Kf", 1.759)]
    [InlineData(Hand, "hoist/drum-shaft", "fatigue_safety", "Se", 200.6)]
    [InlineData(Hand, "hoist/bearing-a", "life_h", "Fr", 2.552)]
    [InlineData(Hand, "hoist/bearing-c", "life_h", "Fr", 3.720)]
    [InlineData(Hand, "hoist/bearing-d", "life_h", "Fr", 5.888)]
    [InlineData(Hand, "hoist/brake", "torque_safety", "T", 232.6)]
    [InlineData(Hand, "hoist/brake", "torque_safety", "slack side", 927)]
    [InlineData(Hand, "hoist/brake", "torque_safety", "tight side", 3511)]
    [InlineData(Skidder, "left/clutch", "pressure", "Tl", 8580)]
    [InlineData(Skidder, "left/brake", "torque_safety", "friction force", 37_610)]
    [InlineData(Skidder, "left/brake", "torque_safety", "slack side", 5460)]
    [InlineData(Skidder, "drive/chain", "safety_factor", "safety_factor load", 11.533)]
    [InlineData(Garage, "bridge/joint-bolts", "static_safety", "F", 87_720)]
    [InlineData(Garage, "bridge/wheels", "wheel_load", "n", 171)]
    public void A_checks_explanation_has_the_intermediate_values(
        string machine,
        string component,
        string name,
        string symbol,
        double value
    ) => Near.Equal(value, Examples.Load(machine).Checked(component, name).Explanation.Steps.Value(symbol));

    [Theory]
    [InlineData(Stacker, "hoist/sheave-axle", 0, "F", null, 13_730, 0.01)]
    [InlineData(Stacker, "hoist/counterweight-rope", 0, "S", null, 6.13, 0.01)]
    [InlineData(Stacker, "hoist/counterweight-rope", 1250, "S", null, 6.13, 0.01)]
    [InlineData(Hand, "hoist/gear", 600, "σH", "pinion", 828, 0.01)]
    [InlineData(Hand, "hoist/gear", 600, "σH", "wheel", 777, 0.01)]
    [InlineData(Hand, "hoist/gear", 600, "contact_safety", "wheel", 1.27, 0.01)]
    [InlineData(Hand, "hoist/gear", 600, "σF", "pinion", 112.8, 0.01)]
    [InlineData(Hand, "hoist/gear", 600, "σF", "wheel", 106.5, 0.01)]
    [InlineData(Hand, "hoist/gear", 600, "root_safety", "wheel", 6.96, 0.01)]
    [InlineData(Hand, "hoist/crank-shaft", 600, "fatigue_safety", "along Fr", 4.10, 0.02)] // printed for Ft 2,280 N
    [InlineData(Hand, "hoist/crank-shaft", 600, "fatigue_safety", "along Ft", 2.69, 0.02)]
    [InlineData(Hand, "hoist/crank-shaft", 600, "Ra", "along Fr", 2303, 0.02)]
    [InlineData(Hand, "hoist/crank-shaft", 600, "Rb", "along Ft", 888, 0.02)]
    [InlineData(Skidder, "drive/wheel-bearing", 60_000 / 9.81, "P", null, 61.31, 0.01)]
    [InlineData(Skidder, "drive/wheel-bearing", 60_000 / 9.81, "life_h", null, 42_000, 0.01)]
    public void So_do_the_other_cases(
        string machine,
        string component,
        double load,
        string symbol,
        string? at,
        double value,
        double tolerance
    ) => Near.Equal(value, Examples.Load(machine).Worked(component, load).Value(symbol, at), tolerance);

    [Theory]
    [InlineData("Holding", 4.08, 4.18)]
    [InlineData("Lowering", 4.39, 4.51)]
    [InlineData("Hoisting", 4.17, 4.27)]
    public void The_hand_cranes_drum_shaft_in_each_state_and_with_the_other_shafts_size_factor(
        string state,
        double right,
        double printed
    )
    {
        Near.Equal(right, Lowest(Examples.Load(Hand)), 0.002);
        Near.Equal(printed, Lowest(Examples.Load(Hand, "diameter: 40 mm,", "diameter: 40 mm, kb: 0.8617,")));

        double Lowest(Machines.Machine machine) =>
            machine
                .Worked("hoist/drum-shaft", 600, state: Enum.Parse<OperatingState>(state))
                .Where(step => step.Symbol == "fatigue_safety")
                .Min(step => step.Value);
    }

    [Theory]
    [InlineData("19 kN", "2303 N", "60 rpm", 22_558)]
    [InlineData("15.6 kN", "888 N", "60 rpm", 218_250)]
    [InlineData("31.9 kN", "3720 N", "27.907 rpm", 54_516)]
    [InlineData("31.9 kN", "5888 N", "27.907 rpm", 13_745)]
    public void The_hand_cranes_bearings_at_the_printed_loads(string rating, string load, string speed, double hours) =>
        Near.Equal(
            hours,
            Rig.Hoist(
                    $"kind: bearing, type: ball, dynamic_rating: {rating}, radial: {load}, service_factor: 1.2, reliability: 99 %, turns: {{ speed: {speed} }}"
                )
                .Checked("hoist/part", "life_h")
                .Value
        );

    [Fact]
    public void The_skidder_with_the_designers_inputs()
    {
        var winch = Examples.Load(Skidder).Motions[0];
        Assert.Equal(0.33, 1 - winch.RatedLoadAt(100) / winch.RatedLoad, 0.01);

        var atTheCore = Examples
            .Load(Skidder, "holding_factor: 1.3", "load_torque: 8220 Nm\n        holding_factor: 1.3")
            .Checked("left/clutch", "pressure");
        Near.Equal(0.53, atTheCore.Value);
        Near.Equal(24.4, atTheCore.Explanation.Steps.Value("clamp"));
        Near.Equal(
            10_164,
            Examples.Load(Skidder, "lubrication_factor: 0.65", "").Checked("drive/worm-bearing", "life_h").Value
        );
    }

    [Fact]
    public void The_garage_crane_with_the_designers_inputs()
    {
        Near.Equal(34.4, Examples.Load(Garage, " + 150 kg * g", "").Checked("bridge/girder", "stress").Value);

        var withTheSlip = Examples
            .Load(Garage, "6 * (hook_weight + 4810 N)", "82833 N")
            .Checked("bridge/joint-bolts", "static_safety");
        Near.Equal(90_240, withTheSlip.Explanation.Steps.Value("Fv"));
        Near.Equal(207.7, withTheSlip.Explanation.Steps.Value("σ"));
        Near.Equal(1.62, withTheSlip.Value);
    }

    [Fact]
    public void Only_the_hand_cranes_drum_shaft_falls_short() =>
        Assert.Equal(
            [(Hand, "hoist/drum-shaft", "holding, hoist 600 kg, section at 123.5 mm")],
            Examples.Ids.SelectMany(id =>
                DesignCheck
                    .Of(Examples.Load(id))
                    .Checks.Where(check => !check.Ok)
                    .Select(check => (id, check.Component, check.Case))
            )
        );

    [Fact]
    public void The_garage_cranes_reference_day()
    {
        var garage = Examples.Load(Garage);

        Near.Equal(5.7269e-7, garage.Run(Rig.ReadPlainLog(garage, "garage-day.csv")).Damage("bridge/girder"), 1e-3);
    }
}
