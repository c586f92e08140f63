using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Planning;
using CraneMonitor.Simulator.Sensing;

namespace CraneMonitor.Simulator.Faults;

/// <summary>A fault that changes or drops each sample in its span, and adds none.</summary>
internal sealed class SampleChange(Spell span, Func<Moment, Sample, Sample?> change) : FaultEffect(span)
{
    protected override Sample? Change(in Moment moment, in Sample sample) => change(moment, sample);
}
