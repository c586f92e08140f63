using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Telemetry;

public class SameTimeMergerTests
{
    [Fact]
    public void Load_brake_and_travel_events_with_one_timestamp_merge() =>
        Assert.Equal(
            [new Sample(5, LoadKg: 100, PositionM: 2, BrakeClosed: Switch.On), new Sample(6)],
            Merged(new(5, LoadKg: 100), new(5, BrakeClosed: Switch.On), new(5, LoadKg: 100, PositionM: 2), new(6))
        );

    [Fact]
    public void Differing_values_are_kept_a_millisecond_apart_and_push_later_ones_on() =>
        Assert.Equal(
            [new Sample(5, LoadKg: 1), new Sample(6, LoadKg: 2), new Sample(7, LoadKg: 3), new Sample(8, LoadKg: 4)],
            Merged(new(5, LoadKg: 1), new(5, LoadKg: 2), new(5, LoadKg: 3), new(6, LoadKg: 4))
        );

    private static List<Sample> Merged(params Sample[] samples)
    {
        var merger = new SameTimeMerger();
        var merged = new List<Sample>();
        foreach (var sample in samples)
        {
            if (merger.Push(sample, out var completed))
            {
                merged.Add(completed);
            }
        }

        Assert.True(merger.Flush(out var last));
        return [.. merged, last];
    }
}
