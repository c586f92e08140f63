using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Pass;

/// <summary>Steps gather in blocks, and a save empties them. That must change nothing.</summary>
public class BlockTests
{
    [Theory]
    [InlineData("stacker-1250", SignalSet.Load | SignalSet.Position | SignalSet.Brake)]
    [InlineData("stacker-1250", SignalSet.Load | SignalSet.Position | SignalSet.Speed)]
    [InlineData("garage-1t", SignalSet.Load | SignalSet.Position | SignalSet.Speed | SignalSet.Brake)]
    [InlineData("overhead-8t", SignalSet.Load | SignalSet.Position | SignalSet.Brake)]
    [InlineData("overhead-8t", SignalSet.Position | SignalSet.Speed)]
    public void The_state_is_the_same_to_the_bit_whatever_the_size_of_the_blocks(string id, SignalSet sends)
    {
        var machine = Examples.Load(id);
        Rig.ForSeeds(4, random =>
        {
            var (quick, plain) = (new LifePass(machine, TimeZoneInfo.Utc), new LifePass(machine, TimeZoneInfo.Utc));
            foreach (
                var (motion, sample) in Rig.Merged([
                    .. machine.Motions.Take(2).Select(motion => Disturbed(random, motion, sends)),
                ])
            )
            {
                quick.Add(motion, sample);
                plain.Add(motion, sample);
                var saved = plain.Save();
                if (random.Next(100) == 0)
                {
                    Assert.Equal(saved, quick.Save());
                }
            }

            Assert.Equal(plain.Save(), quick.Save());
        });
    }

    [Fact]
    public void The_lifts_of_two_hoists_are_reported_in_the_order_of_their_ends()
    {
        var pass = new LifePass(Examples.Stacker, TimeZoneInfo.Utc);
        List<MeasuredLift> lifts = [];
        pass.ListenForLifts(lifts.Add);

        Rig.Merged(Lifting(7), Lifting(11)).ForEach(one => pass.Add(one.Motion, one.Sample));
        pass.EndLifts();

        Assert.Equal([7, 11, 15, 23, 23, 35], lifts.Select(lift => (lift.End - MotionScript.Monday) / 1000));

        static List<Sample> Lifting(int seconds) =>
            Enumerable
                .Range(0, 3)
                .Aggregate(new MotionScript(), (script, _) => script.Load(1000).Wait(seconds).Load(0).Wait(1))
                .Samples;
    }

    // Long sound stretches, and now and then one thing that disturbs them.
    private static List<Sample> Disturbed(Random random, Motion motion, SignalSet sends)
    {
        var travel = motion.Travel ?? 6;
        var (delay, ripple) = (0L, random.Next(2) == 0 ? 1.0 : 0.0001);
        return random
            .Strokes(motion, 5)
            .Play((long)(travel / motion.Speed * 4), sends)
            .ConvertAll(sample =>
            {
                var kind = random.Next(500);
                delay += kind == 0 ? 400_000 : 0;
                sample = sample with
                {
                    Time = sample.Time + delay,
                    LoadKg = Math.Round(sample.LoadKg + ripple * random.Between(-20, 20)),
                };
                return kind switch
                {
                    1 => sample with { LoadKg = -999.25 },
                    2 => sample with { LoadKg = double.NaN },
                    3 => sample with { LoadKg = double.NaN, ForceKn = motion.RatedLoad * motion.RopeForcePerKg / 1000 },
                    4 => sample with { PositionM = double.NaN },
                    5 => sample with { PositionM = sample.PositionM + random.Between(-0.3, 0.3) * travel },
                    6 => sample with { PositionM = 9999.9999 },
                    7 => sample with { SpeedMps = random.Between(-0.02, 0.02) * motion.Speed },
                    8 => sample with { SpeedMps = 1e6 },
                    9 => sample with { Estop = (Switch)random.Next(1, 3) },
                    10 => sample with { Powered = (Switch)random.Next(1, 3) },
                    11 => sample with { BrakeClosed = (Switch)random.Next(3) },
                    _ => sample,
                };
            });
    }
}
