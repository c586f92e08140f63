using CraneMonitor.Life.Telemetry;
using static CraneMonitor.Simulator.Tests.Styles;

namespace CraneMonitor.Simulator.Tests;

public class VariationTests
{
    private static readonly DateTimeOffset From = Monday.AddHours(10);
    private static readonly DateTimeOffset To = From.AddHours(1);

    [Theory]
    [InlineData(0.2, 5000)]
    [InlineData(0.7, 1429)]
    [InlineData(20, 50)]
    public void A_polled_motion_is_sampled_at_that_rate_and_at_no_other_time(double hertz, long periodMs)
    {
        var samples = Hoist(new() { PollHz = hertz }, From.AddMinutes(-30), To);

        Assert.Equal([periodMs], samples.Zip(samples.Skip(1), (one, next) => next.Time - one.Time).Distinct());
        Assert.Equal(5_400_000.0 / periodMs, samples.Count, 1.0);
    }

    [Fact]
    public void Each_poll_at_20_Hz_sees_the_hook_where_it_is_then()
    {
        var samples = Hoist(new() { PollHz = 20 }, From, To);

        var rises = samples
            .Zip(samples.Skip(1))
            .Where(pair => pair.First.SpeedMps >= 0.199 && pair.Second.SpeedMps >= 0.199)
            .Select(pair => pair.Second.PositionM - pair.First.PositionM)
            .ToList();

        Assert.NotEmpty(rises);
        Assert.All(rises, rise => Assert.Equal(0.2 / 20, rise, 0.0025));
    }

    [Fact]
    public void A_polling_gateway_tells_of_the_end_of_the_shift()
    {
        var samples = Hoist(new() { PollHz = 0.7 }, Monday, Monday.AddDays(1));

        Assert.Equal(Switch.On, samples[0].Powered);
        Assert.Equal(samples[^1], Assert.Single(samples, sample => sample.Powered == Switch.Off));
    }

    [Fact]
    public void Slow_polls_miss_some_taps_of_an_inching_operator_which_fast_ones_see()
    {
        var inching = new Variations { Inching = 1 };

        var plain = Openings(new() { PollHz = 20 });
        var fast = Openings(inching with { PollHz = 20 });
        var slow = Openings(inching with { PollHz = 0.5 });

        Assert.InRange(fast, 2 * plain, 7 * plain);
        Assert.InRange(slow, plain / 2, 0.8 * fast);

        static int Openings(Variations variations)
        {
            var samples = Hoist(variations, From, To);
            return samples
                .Zip(samples.Skip(1))
                .Count(pair => pair is { First.BrakeClosed: Switch.On, Second.BrakeClosed: Switch.Off });
        }
    }

    [Fact]
    public void A_swing_begins_near_its_share_and_dies_away()
    {
        var still = Hoist(new() { PollHz = 10 }, From, To);
        var swinging = Hoist(new() { PollHz = 10, Swing = 0.2 }, From, To);

        var shares = still
            .Zip(swinging, (plain, swung) => (swung.LoadKg - plain.LoadKg) / Math.Max(plain.LoadKg, 100))
            .SkipWhile(share => share == 0)
            .ToList();

        Assert.InRange(shares[..35].Max(), 0.15, 0.21);
        Assert.InRange(shares[..35].Min(), -0.2, -0.09);
        Assert.All(shares[150..190], share => Assert.InRange(share, -0.006, 0.006));
    }

    [Fact]
    public void Noise_reaches_its_size_and_no_further()
    {
        var noisy = new Variations
        {
            LoadNoise = 0.01,
            PositionNoiseM = 0.01,
            SpeedNoise = 0.05,
            PollHz = 10,
        };

        // The morning's break.
        var parked = Hoist(noisy, Monday.AddHours(9), Monday.AddHours(9.25));

        Assert.InRange(parked.Max(sample => Math.Abs(sample.LoadKg)), 70, 80);
        Assert.InRange(parked.Max(sample => sample.PositionM) - parked.Min(sample => sample.PositionM), 0.017, 0.0211);
        Assert.InRange(parked.Max(sample => Math.Abs(sample.SpeedMps)), 0.009, 0.01);
    }

    [Theory]
    [MemberData(nameof(All), MemberType = typeof(Styles))]
    public void With_all_variations_intervals_join_and_no_motion_outruns_its_drive(string style)
    {
        var variations = new Variations
        {
            Inching = 0.5,
            Swing = 0.1,
            LoadNoise = 0.005,
        };
        var simulation = new MachineSimulation(Of(style), Prague, new() { Variations = variations });
        var (from, cut, to) = (Monday.AddHours(5), Monday.AddHours(8.31), Monday.AddHours(10));

        var whole = simulation.Samples(from, to).ToList();

        Assert.True(whole.SequenceEqual(simulation.Samples(from, cut).Concat(simulation.Samples(cut, to))));
        Assert.All(whole.GroupBy(one => one.Motion, one => one.Sample), samples =>
        {
            var fastest = simulation.Machine.Motions[samples.Key].MaxSpeed;
            Assert.DoesNotContain(samples.Zip(samples.Skip(1)), pair =>
                pair.Second.Time <= pair.First.Time
                || Math.Abs(pair.Second.PositionM - pair.First.PositionM)
                    > fastest * (pair.Second.Time - pair.First.Time) / 1000 + 0.003
            );
        });
    }

    private static List<Sample> Hoist(Variations variations, DateTimeOffset from, DateTimeOffset to)
    {
        var simulation = new MachineSimulation(Of("inverter"), Prague, new() { Variations = variations });
        return [.. simulation.Samples(from, to).Where(one => one.Motion == 0).Select(one => one.Sample)];
    }
}
