using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Planning;
using CraneMonitor.Simulator.Sensing;

namespace CraneMonitor.Simulator.Faults;

/// <summary>A position that never settles, so that the gateway reports it at rest too.</summary>
internal sealed class PositionNoise(FaultSite site) : FaultEffect(site.SpanFrom(site.Onset))
{
    private const long PeriodMs = 1000;

    public override IEnumerable<long> ChangesIn(HourPlan plan) =>
        plan.Powered.SelectMany(spell => Grid.Within(spell.Overlap(Span), PeriodMs));

    protected override Sample? Change(in Moment moment, in Sample sample) =>
        site.Sensors.AddPosition(sample, site.NoiseAt(moment.Time));
}
