using CraneMonitor.Simulator.Faults;

namespace CraneMonitor.Host.Demo;

/// <summary>A load cell whose zero creeps down in the days before the demo's first start, and stays there.</summary>
internal sealed class DemoDrift
{
    /// <summary>Of the rated load.</summary>
    public double Percent { get; set; }

    public double FromDaysAgo { get; set; }

    public double ToDaysAgo { get; set; }

    /// <param name="firstStart">Null at a later start. The creep is over by then, so any early date will do.</param>
    public Fault Fault(DateTimeOffset? firstStart) =>
        new(FaultKind.Named("zero-drift"), firstStart?.AddDays(-FromDaysAgo) ?? DateTimeOffset.UnixEpoch)
        {
            Size = Percent / 100,
            Ramp = TimeSpan.FromDays(FromDaysAgo - ToDaysAgo),
        };
}
