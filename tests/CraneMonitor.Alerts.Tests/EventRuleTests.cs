using CraneMonitor.Alerts.Events;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Ingest.Logs;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator;

namespace CraneMonitor.Alerts.Tests;

/// <summary>Which episodes the detectors find in a stream, and above all which they do not.</summary>
public class EventRuleTests
{
    private const long T0 = MotionScript.Monday;
    private static readonly Machine Stacker = Examples.Stacker;

    [Theory]
    [InlineData(3520, false)]
    [InlineData(3521, true)]
    [InlineData(9000, true)]
    [InlineData(9999.9999, false)] // a null marker
    [InlineData(20_000, false)] // a sensor fault
    public void A_standing_load_is_an_overload_from_110_percent(double kg, bool raises) =>
        Assert.Equal(
            raises ? ["overload"] : [],
            Rules(Examples.Nameplate, [new Sample(T0, kg, BrakeClosed: Switch.On)])
        );

    [Theory]
    [InlineData(1250, false)]
    [InlineData(1400, true)]
    public void The_stacker_at_full_acceleration_is_quiet_at_rated_load_and_not_at_112_percent(double kg, bool raises)
    {
        // 0.6 m/s² for 2 s, steady, then braking; each jerk sets off an undamped ring at 10.8 rad/s that is as large as the step.
        var samples = Enumerable
            .Range(0, 600)
            .Select(index =>
            {
                var t = index * 0.02;
                var acceleration =
                    t < 2 ? 0.6 * (1 - Math.Cos(10.8 * t))
                    : t < 10 ? 0.6 * Math.Exp(2 - t) * Math.Cos(10.8 * t)
                    : -0.6 * (1 - Math.Cos(10.8 * t));
                return new Sample(
                    T0 + index * 20,
                    kg + (kg + 1900) * acceleration / 9.81,
                    PositionM: t < 2 ? 0.3 * t * t : 1.2 * (t - 1),
                    BrakeClosed: Switch.Off
                );
            });

        Assert.Equal(raises ? ["overload"] : [], Rules(Stacker, samples).Distinct());
    }

    [Fact]
    public void A_load_past_the_allowance_is_an_overload_at_once_even_in_motion() =>
        Assert.Equal(["overload"], Rules(Stacker, [new Sample(T0, 1800, BrakeClosed: Switch.Off)]));

    [Fact]
    public void A_winch_is_held_against_its_rated_pull() =>
        Assert.Equal(
            (0, 1),
            (
                Rules(Examples.Load("skidder-2x60"), [new Sample(T0, ForceKn: 66, BrakeClosed: Switch.On)]).Count,
                Rules(Examples.Load("skidder-2x60"), [new Sample(T0, ForceKn: 67, BrakeClosed: Switch.On)]).Count
            )
        );

    [Fact]
    public void The_real_cranes_log_raises_nothing()
    {
        var options = new LogOptions
        {
            Maps = ["ts=Date", "hoist.load_kg=LoadTare[t]", "hoist.position_m=HoistPosition"],
        };
        var (samples, _) = LogReader.Read(
            Repository.ReferenceData("aalto-crane/crane.csv"),
            ["hoist"],
            options,
            () => new List<Sample>(),
            (list, one) => list.Add(one.Sample),
            cancellation: TestContext.Current.CancellationToken
        );

        Assert.Equal(31_303, samples.Count);
        Assert.Empty(Rules(Examples.Nameplate, samples));
    }

    [Theory]
    [InlineData("stacker-1250")]
    [InlineData("overhead-8t")]
    [InlineData("hand-crane-600")]
    [InlineData("skidder-2x60")]
    [InlineData("garage-1t")]
    public void Hours_of_sound_work_raise_nothing_and_overloads_in_it_are_found(string id)
    {
        Assert.Empty(Simulated(0));
        Assert.Contains(Simulated(200), episode => episode.Rule == Rule.Overload);

        List<Episode> Simulated(double overloadsPerWeek)
        {
            var machine = Examples.Load(id);
            var from = DateTimeOffset.FromUnixTimeMilliseconds(T0).AddHours(7);
            var samples = new MachineSimulation(
                machine,
                TimeZoneInfo.Utc,
                new() { OverloadsPerWeek = overloadsPerWeek, EmergencyStopsPerWeek = 0 }
            ).Samples(from, from.AddHours(4));
            var watch = new MachineWatch(machine, new RuleBook([]), []);
            samples
                .GroupBy(one => (one.Sample.Time / 1000, one.Motion), one => one.Sample)
                .ToList()
                .ForEach(second => watch.Add(machine.Motions[second.Key.Motion], [.. second], 1));
            return watch.Drain(null);
        }
    }

    [Theory]
    [InlineData(new[] { 500, 500, 2900, 700, 500 }, true)]
    [InlineData(new[] { 0, 0, 3200, 3200, 3200, 3200, 3200, 3200, 3200, 0 }, false)] // taken up at once, and set down later
    [InlineData(new[] { 500, 1900, 500 }, false)]
    public void A_shock_is_a_spike_of_half_the_rated_load(int[] loads, bool raises) =>
        Assert.Equal(
            raises ? ["shock-load"] : [],
            Rules(Examples.Nameplate, loads.Select((kg, index) => new Sample(T0 + 100 * index, kg)))
        );

    [Theory]
    [InlineData(0.001, 10, false)]
    [InlineData(0.001, 30, true)]
    [InlineData(-0.01, 30, false)] // rising, as when the load is set down and the rope unstretches
    public void A_load_that_sinks_20_mm_on_a_closed_brake_slips(double metresASecond, int seconds, bool raises) =>
        Assert.Equal(
            raises ? ["brake-slip"] : [],
            Rules(
                Examples.Nameplate,
                Enumerable
                    .Range(0, seconds * 10)
                    .Select(index => new Sample(
                        T0 + 100 * index,
                        1000,
                        PositionM: 3 - metresASecond * index / 10,
                        BrakeClosed: Switch.On
                    ))
            )
        );

    [Fact]
    public void The_way_of_a_stop_a_spike_and_a_stroke_in_a_gap_are_no_slip() =>
        Assert.Empty(
            Rules(
                Examples.Nameplate,
                [
                    new Sample(T0, PositionM: 3, BrakeClosed: Switch.Off),
                    new Sample(T0 + 100, PositionM: 3, BrakeClosed: Switch.On),
                    new Sample(T0 + 600, PositionM: 2.95),
                    new Sample(T0 + 5000, PositionM: 2.95),
                    new Sample(T0 + 5100, PositionM: 1),
                    new Sample(T0 + 5200, PositionM: 2.95),
                    new Sample(T0 + 3_600_000, PositionM: 0, BrakeClosed: Switch.On),
                    new Sample(T0 + 3_601_000, PositionM: 0),
                ]
            )
        );

    [Theory]
    [InlineData(0.019, false)]
    [InlineData(0.025, true)]
    public void Winches_sampled_at_other_instants_are_out_of_level_only_past_their_tolerance(double offset, bool raises)
    {
        var first = Enumerable.Range(0, 50).Select(index => new Sample(T0 + 100 * index, PositionM: 0.12 * index));
        var second = Enumerable
            .Range(0, 50)
            .Select(index => new Sample(T0 + 100 * index + 37, PositionM: 0.12 * (index + 0.37) + offset));

        Assert.Equal(raises ? ["out-of-level"] : [], Rules(Stacker, first, second));
    }

    [Theory]
    [InlineData(8.5, 0.6, true)]
    [InlineData(8.5, 0.05, false)]
    [InlineData(8.4, 1, false)]
    public void Running_into_the_end_is_a_buffer_hit(double to, double speed, bool raises) =>
        Assert.Equal(
            raises ? ["buffer-hit"] : [],
            Rules(
                Examples.Load("garage-1t"),
                [],
                [],
                new MotionScript(100, SignalSet.Position).From(7).MoveTo(to, speed).Wait(2).Samples
            )
        );

    private static List<string> Rules(Machine machine, params IEnumerable<Sample>[] motions)
    {
        var watch = new MachineWatch(machine, new RuleBook([]), []);
        motions.Index().ToList().ForEach(motion => watch.Add(machine.Motions[motion.Index], [.. motion.Item], 1));
        return watch.Drain(null).ConvertAll(episode => episode.Rule.Name);
    }
}
