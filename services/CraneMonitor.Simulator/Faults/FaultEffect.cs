using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Planning;
using CraneMonitor.Simulator.Sensing;

namespace CraneMonitor.Simulator.Faults;

/// <summary>
/// What a fault does to one motion's samples. It keeps no state, so a sample still depends on its own time alone.
/// </summary>
internal abstract class FaultEffect(Spell span)
{
    /// <summary>When it really acts.</summary>
    public Spell Span => span;

    /// <summary>Times at which any gateway sends a sample because of it.</summary>
    public virtual IEnumerable<long> Events => [];

    /// <summary>More times in that hour at which a gateway that reports changes has something to report.</summary>
    public virtual IEnumerable<long> ChangesIn(HourPlan plan) => [];

    /// <returns>What is sent in the sample's place, or null if nothing is.</returns>
    public virtual Sample? Apply(in Moment moment, in Sample sample) =>
        span.Contains(moment.Time) ? Change(moment, sample) : sample;

    /// <summary>As <see cref="Apply"/>, for a moment within the span.</summary>
    protected abstract Sample? Change(in Moment moment, in Sample sample);
}
