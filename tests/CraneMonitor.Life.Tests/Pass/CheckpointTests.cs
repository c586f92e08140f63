using System.Text.Json;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Pass;

public class CheckpointTests
{
    // The stored checkpoint was made from this machine and the first half of these samples. None of the three may
    // change.
    private static readonly Machine Crane = Rig.Parse(
        """
        motions:
          hoist:
            rated_load: 1000 kg
            speed: 1 m/s
            travel: 4 m
            group: M5
            drum: { diameter: 200 mm }
            components:
              rope: { diameter: 8 mm, breaking_force: 60 kN }
              bearing: { type: roller, dynamic_rating: 50 kN, radial: rope_force }
              brake: { torque: 2000 N·m, inertia: 1 kg·m², rated_work: 100 MJ }
              structure: { class: A3 }
              girder: { kind: member, stress: hook_weight / (10 mm * 10 mm), category: 80 MPa, yield: 355 MPa, influence: { motion: trolley } }
          trolley:
            speed: 0.5 m/s
            travel: 10 m
            components:
              counter: { starts: 1000 }
        """
    );

    private static readonly List<MotionSample> Samples = Rig.Merged(
        new MotionScript(300).RoundTrips(3, 800, 3.5, 0.9).Silence(600).RoundTrips(4, 500, 3, 0.7).Samples,
        new MotionScript(700, SignalSet.Position).MoveTo(8, 0.5).Wait(20).Silence(600).MoveTo(1, 0.4).Wait(60).Samples
    );

    private static readonly string Stored = Path.Combine(
        Repository.Root,
        "tests",
        "CraneMonitor.Life.Tests",
        "Pass",
        "format-1.checkpoint"
    );

    [Fact]
    public void A_checkpoint_of_the_first_release_resumes_to_the_result_of_the_whole_log()
    {
        var (whole, resumed) = (
            Fed(Samples).Totals(),
            Fed(Samples.Skip(Samples.Count / 2), File.ReadAllBytes(Stored)).Totals()
        );

        // The first format does not say in how many quarter hours a motion ran.
        Assert.Equal(
            JsonSerializer.Serialize(whole.Motions.Select(motion => motion with { ActiveSeconds = 0 })),
            JsonSerializer.Serialize(resumed.Motions.Select(motion => motion with { ActiveSeconds = 0 }))
        );
        Assert.All(resumed.Components, part =>
        {
            Assert.True(part.Measured > 0 && !part.BeganLate, part.Id);
            Near.Equal(whole.Damage(part.Id), part.Measured, 1e-12);
        });
    }

    [Fact]
    public void A_newer_format_and_a_checkpoint_that_is_cut_short_are_refused_with_their_cause()
    {
        var saved = Fed(Samples).Save();

        Assert.Contains(
            "format 3",
            Assert.Throws<InputException>(() => Fed([], [3, .. saved[1..]])).Message,
            StringComparison.Ordinal
        );
        for (var length = 0; length < saved.Length; length += 37)
        {
            Assert.Contains(
                "cut short",
                Assert.Throws<InputException>(() => Fed([], saved[..length])).Message,
                StringComparison.Ordinal
            );
        }
    }

    [Fact]
    public void Ending_gives_the_totals_and_leaves_nothing_to_save()
    {
        var pass = Fed(Samples);

        Assert.Equal(JsonSerializer.Serialize(pass.Totals()), JsonSerializer.Serialize(pass.End()));
        Assert.Throws<InvalidOperationException>(pass.Save);
    }

    [Fact]
    public void The_state_does_not_grow_with_the_history()
    {
        Assert.InRange(SizeAfter(3000), 1, SizeAfter(300) * 1.1);

        static int SizeAfter(int strokes) =>
            Fed(
                    new Random(1)
                        .Strokes(Crane.Motions[0], strokes)
                        .Play(0)
                        .SelectMany(sample =>
                            new MotionSample[] { new(0, sample), new(1, new Sample(sample.Time, PositionM: 5)) }
                        )
                )
                .Save()
                .Length;
    }

    private static LifePass Fed(IEnumerable<MotionSample> samples, byte[] checkpoint = null)
    {
        var pass = new LifePass(Crane, TimeZoneInfo.Utc, checkpoint);
        foreach (var (motion, sample) in samples)
        {
            pass.Add(motion, sample);
        }

        return pass;
    }
}
