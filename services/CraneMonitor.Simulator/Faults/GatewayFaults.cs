using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Simulator.Faults;

/// <summary>Faults of the gateway, of its link to the controller and of its clock.</summary>
internal static class GatewayFaults
{
    private const double Hour = TimeSpan.SecondsPerHour;
    private const double Day = TimeSpan.SecondsPerDay;
    private const double FurthestShift = 15_000 * Day;

    private static readonly TimeSpan OneSample = TimeSpan.FromMilliseconds(1);

    public static IEnumerable<FaultKind> All { get; } =
    [
        new("values-freeze", "All values freeze in the middle of the next run.", FrozenValues.InMidRun),
        new("repeated-reading", "From the next rest on, each heartbeat repeats one reading.", FrozenValues.AtRest)
        {
            HitsAllMotions = true,
        },
        new("heartbeats-only", "Only heartbeats are sent.", HeartbeatsOnly) { HitsAllMotions = true },
        new("silence", "Nothing is sent, though the work goes on.", site => site.Each(_ => null))
        {
            HitsAllMotions = true,
        },
        new("off-at-night", "Crane and gateway are on for this long from 06:00 on weekdays, unannounced.", NightsOff.Of)
        {
            Size = new(SizeUnit.Seconds, 10 * Hour, Hour, 18 * Hour),
            HitsAllMotions = true,
            ChangesTheWork = true,
        },
        new("stray-past", "One sample is dated this much too early.", site => new StrayTime(site, -site.Size))
        {
            Size = new(SizeUnit.Seconds, 5000 * Day, 1, FurthestShift),
            Duration = OneSample,
        },
        new("stray-future", "One sample is dated this much too late.", site => new StrayTime(site, site.Size))
        {
            Size = new(SizeUnit.Seconds, Day, 1, FurthestShift),
            Duration = OneSample,
        },
        new("clock-1970", "The clock starts again from 1970.", site => ClockBack(site, site.Onset))
        {
            HitsAllMotions = true,
        },
        new("clock-back", "The clock goes back by this much.", site => ClockBack(site, (long)(1000 * site.Size)))
        {
            Size = new(SizeUnit.Seconds, Hour, 1, FurthestShift),
            HitsAllMotions = true,
        },
    ];

    private static FaultEffect HeartbeatsOnly(FaultSite site) =>
        site.Each((moment, sample) => moment.IsRoutine ? new Sample(sample.Time) : null);

    private static FaultEffect ClockBack(FaultSite site, long milliseconds) =>
        site.Each(sample => sample with { Time = sample.Time - milliseconds });
}
