using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>Samples of one motion, in any order. Where two give one signal at one time, the later in the list wins.</summary>
public sealed record MotionSeries(string Machine, string Motion, IReadOnlyList<Sample> Samples)
{
    /// <summary>Times run from 1970 up to this, in the year 2261, where InfluxDB's count of nanoseconds ends.</summary>
    public const long EndOfTime = 9_200_000_000_000;

    /// <summary>The samples in time order, one for each time, checked to be what both stores can hold.</summary>
    internal ArraySegment<Sample> InOrder()
    {
        var samples = Samples.ToArray();
        var ordered = true;
        for (var i = 0; i < samples.Length; i++)
        {
            ref readonly var sample = ref samples[i];
            if (!CanBeStored(sample))
            {
                throw new ArgumentException(
                    $"{Machine}/{Motion} has an infinite value, or a time before 1970 or after 2261: {sample}"
                );
            }

            ordered &= i == 0 || samples[i - 1].Time < sample.Time;
        }

        return ordered ? samples : MergeEqualTimes([.. samples.OrderBy(sample => sample.Time)]);
    }

    internal static bool CanBeStored(in Sample sample) =>
        sample.Time is >= 0 and < EndOfTime
        && !double.IsInfinity(sample.LoadKg)
        && !double.IsInfinity(sample.ForceKn)
        && !double.IsInfinity(sample.PositionM)
        && !double.IsInfinity(sample.SpeedMps);

    private static ArraySegment<Sample> MergeEqualTimes(Sample[] sorted)
    {
        var last = 0;
        for (var i = 1; i < sorted.Length; i++)
        {
            var merged = sorted[i].Time == sorted[last].Time ? sorted[last].Merge(sorted[i]) : sorted[i];
            last += merged.Time == sorted[last].Time ? 0 : 1;
            sorted[last] = merged;
        }

        return new ArraySegment<Sample>(sorted, 0, last + 1);
    }
}
