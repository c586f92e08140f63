using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Sensing;

namespace CraneMonitor.Simulator.Faults;

/// <summary>Sends a sample at the onset, and gives it and any others in the span a wrong time.</summary>
internal sealed class StrayTime(FaultSite site, double seconds) : FaultEffect(site.SpanFrom(site.Onset))
{
    public override IEnumerable<long> Events => [Span.Start];

    protected override Sample? Change(in Moment moment, in Sample sample) =>
        sample with
        {
            Time = sample.Time + (long)(1000 * seconds),
        };
}
