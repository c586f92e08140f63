using System.Text.Json;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Pass;

public class PassPropertyTests
{
    private static readonly Machine Stacker = Examples.Stacker;
    private static readonly Motion Hoist = Stacker.Motions[0];
    private static readonly string[] RiseWithLoad = ["hoist/working-period", "hoist/rope", "hoist/drum-shaft"];
    private static readonly string[] Parts = [.. RiseWithLoad, "hoist/drum-bearing-a", "hoist/drum-bearing-b"];

    public static TheoryData<string> AllExamples => [.. Examples.Ids];

    [Theory]
    [MemberData(nameof(AllExamples))]
    public void A_log_cut_into_any_pieces_gives_the_same_result_as_whole(string id)
    {
        var machine = Examples.Load(id);
        Rig.ForSeeds(15, random =>
        {
            var motions = machine
                .Motions.Select(motion =>
                    random
                        .Strokes(motion, 6)
                        .Play(random.Next(300, 900), (SignalSet)random.Next(32) & ~SignalSet.Force)
                        .Spoiled(random)
                )
                .ToArray();
            var pass = new LifePass(machine, TimeZoneInfo.Utc);
            foreach (var (motion, sample) in Rig.Merged(motions))
            {
                if (random.Next(60) == 0)
                {
                    pass.Totals();
                    pass = new LifePass(machine, TimeZoneInfo.Utc, pass.Save());
                }

                pass.Add(motion, sample);
            }

            var totals = pass.Totals();
            Assert.Equal(JsonSerializer.Serialize(machine.Run(motions)), JsonSerializer.Serialize(totals));
            Assert.All(totals.Components, part =>
                Assert.True(double.IsFinite(part.Measured) && part.Measured >= 0, part.Id)
            );
        });
    }

    [Fact]
    public void More_load_never_gives_less_damage() => Rig.ForSeeds(60, random =>
        {
            var strokes = random.Strokes(Hoist);
            var heavier = strokes.ConvertAll(stroke =>
                stroke with
                {
                    Load = stroke.Load + (random.Next(2) == 0 ? 0 : Math.Pow(10, random.Between(0, 3.9))),
                }
            );

            var (less, more) = (Stacker.Run(strokes.Play(0)), Stacker.Run(heavier.Play(0)));

            Assert.All(RiseWithLoad, id => Assert.True(more.Damage(id) >= less.Damage(id) * (1 - 1e-12), id));
        });

    [Theory]
    [InlineData(SignalSet.Load | SignalSet.Position)]
    [InlineData(SignalSet.Load | SignalSet.Position | SignalSet.Brake)]
    [InlineData(SignalSet.Load | SignalSet.Position | SignalSet.Speed)]
    [InlineData(SignalSet.Load | SignalSet.Speed)]
    public void A_parked_noisy_machine_uses_no_life(SignalSet sends) => Rig.ForSeeds(5, random =>
        {
            var samples = new MotionScript(100, sends)
                .From(random.Between(0, 45))
                .Load(random.Next(1250))
                .Wait(1800)
                .Samples.ConvertAll(sample =>
                    sample with
                    {
                        LoadKg = sample.LoadKg + random.Between(-6, 6),
                        PositionM = sample.PositionM + random.Between(-0.0024, 0.0024),
                        SpeedMps = sample.SpeedMps + random.Between(-0.011, 0.011),
                    }
                );

            var totals = Stacker.Run(samples);

            Assert.All(totals.Components.Where(part => part.Id.StartsWith("hoist/", StringComparison.Ordinal)), part =>
                Assert.Equal(0, part.Measured)
            );
            Assert.Equal(
                (0, 0, 0),
                (totals.Motions[0].Starts, totals.Motions[0].RunningSeconds, totals.Motions[0].DistanceM)
            );
        });

    [Theory]
    [InlineData(SignalSet.Load | SignalSet.Position)]
    [InlineData(SignalSet.Load | SignalSet.Position | SignalSet.Brake)]
    [InlineData(SignalSet.Load | SignalSet.Position | SignalSet.Speed)]
    public void Stroke_ends_alone_give_the_damage_of_dense_samples(SignalSet sends) => Rig.ForSeeds(25, random =>
        {
            var strokes = random.Strokes(Hoist);

            var (sparse, dense) = (Stacker.Run(strokes.Play(0, sends)), Stacker.Run(strokes.Play(100, sends)));

            Assert.All(Parts, id => Near.Equal(dense.Damage(id), sparse.Damage(id), 1e-3));
            Assert.Equal(
                (dense.Motions[0].Lifts, dense.Motions[0].Starts),
                (sparse.Motions[0].Lifts, sparse.Motions[0].Starts)
            );
        });

    [Fact]
    public void Signals_sent_on_change_and_at_their_own_times_give_the_life_of_full_samples() =>
        Rig.ForSeeds(25, random =>
        {
            var full = random.Strokes(Hoist).Play(100);
            var changes = full.Zip(full.Prepend(new Sample(0)), (sample, before) =>
                    sample with
                    {
                        LoadKg = sample.LoadKg == before.LoadKg ? double.NaN : sample.LoadKg,
                        BrakeClosed = sample.BrakeClosed == before.BrakeClosed ? Switch.NotSent : sample.BrakeClosed,
                        PositionM =
                            sample.PositionM == before.PositionM
                            || (sample.BrakeClosed == Switch.Off && sample.Time % 1000 >= 100)
                                ? double.NaN
                                : sample.PositionM,
                    }
                )
                .Where(sample => sample != new Sample(sample.Time));

            var (expected, actual) = (Stacker.Run(full), Stacker.Run(changes));

            Assert.All(Parts, id => Near.Equal(expected.Damage(id), actual.Damage(id), 1e-3));
        });

    [Theory]
    [InlineData(-999.25, 0)]
    [InlineData(9999.9999, 500)]
    [InlineData(-400, 500)]
    [InlineData(50_000, 0)]
    public void A_failed_load_sensor_never_lowers_damage(double reading, long everyMs) => Rig.ForSeeds(25, random =>
        {
            var sound = random.Strokes(Hoist).Play(everyMs);
            var from = random.Next(sound.Count);
            var to = from + random.Next(1, sound.Count);

            var (truth, failed) = (
                Stacker.Run(sound),
                Stacker.Run(
                    sound.Select(
                        (sample, index) => index >= from && index < to ? sample with { LoadKg = reading } : sample
                    )
                )
            );

            Assert.All(RiseWithLoad, id => Assert.True(failed.Damage(id) >= truth.Damage(id) * (1 - 1e-9), id));
        });

    [Fact]
    public void A_load_sensor_that_freezes_never_lowers_damage_once_an_hour_has_run() => Rig.ForSeeds(10, random =>
        {
            var sound = random.Strokes(Hoist, 400).Play(0);
            var (from, stuck) = (random.Next(100), random.Next(1250));

            var (truth, frozen) = (
                Stacker.Run(sound),
                Stacker.Run(sound.Select((sample, index) => index >= from ? sample with { LoadKg = stuck } : sample))
            );

            Assert.All(RiseWithLoad, id => Assert.True(frozen.Damage(id) >= truth.Damage(id), id));
            Near.Equal(truth.Motions[0].DistanceM, frozen.Motions[0].DistanceM, 1e-9);
            Assert.Equal(truth.Motions[0].Starts, frozen.Motions[0].Starts);
        });

    [Theory]
    [InlineData("garage-1t")]
    [InlineData("skidder-2x60")]
    [InlineData("hand-crane-600")]
    [InlineData("overhead-8t")]
    public void Every_kind_gives_the_same_for_stroke_ends_alone_and_for_dense_samples_at_differing_rates(string id)
    {
        var machine = Examples.Load(id);
        Rig.ForSeeds(8, random =>
        {
            var strokes = machine
                .Motions.Select(motion =>
                    random.Strokes(motion, 8).ConvertAll(stroke => stroke with { Speed = motion.Speed })
                )
                .ToList();

            var sparse = machine.Run([.. strokes.Select(motion => motion.Play(0))]);
            var dense = machine.Run([.. strokes.Select(motion => motion.Play(random.Next(200, 900)))]);

            Assert.All(dense.Components, part => Near.Equal(part.Measured, sparse.Damage(part.Id)));
        });
    }

    [Fact]
    public void Samples_out_of_time_order_are_refused()
    {
        var pass = new LifePass(Stacker, TimeZoneInfo.Utc);
        pass.Add(0, new Sample(1000));

        Assert.Throws<ArgumentOutOfRangeException>(() => pass.Add(1, new Sample(999)));
    }

    [Fact]
    public void A_checkpoint_resumes_under_a_revision_with_another_rope_route_and_loses_no_damage()
    {
        var pass = new LifePass(Stacker, TimeZoneInfo.Utc);
        new MotionScript(0).RoundTrips(100, 1250, 45, 1.2).Samples.ForEach(sample => pass.Add(0, sample));

        var resumed = new LifePass(
            Examples.Load("stacker-1250", "fall_at_start: 47 m", "fall_at_start: 60 m"),
            TimeZoneInfo.Utc,
            pass.Save()
        );

        Near.Equal(1.8222e-3, resumed.Totals().Damage("hoist/rope"), 1e-3);
    }
}
