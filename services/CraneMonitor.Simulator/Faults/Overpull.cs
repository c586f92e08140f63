using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Planning;
using CraneMonitor.Simulator.Sensing;

namespace CraneMonitor.Simulator.Faults;

/// <summary>The rope really pulls more than its rating for a while. The motion keeps to its planned path.</summary>
/// <param name="swing">As a share of the pull.</param>
internal sealed class Overpull(FaultSite site, Spell span, double swing) : FaultEffect(span)
{
    private const double ShortestRunSeconds = 2;
    private const double TighteningMs = 500;
    private const double SwingPeriodMs = 1600;

    public static Overpull Of(FaultSite site, double swing)
    {
        var run = site.NextRun("pull upwards", (_, run) => run.Peak > 0 && run.Seconds >= ShortestRunSeconds);
        return new(site, site.SpanFrom(run.UpToSpeed), swing);
    }

    // One more sample shows the load after it.
    public override IEnumerable<long> ChangesIn(HourPlan plan)
    {
        var shown = Span with { End = Span.End + Sampler.LivePeriodMs };
        return plan.Powered.SelectMany(spell => Grid.Within(spell.Overlap(shown), Sampler.LivePeriodMs));
    }

    protected override Sample? Change(in Moment moment, in Sample sample)
    {
        var elapsed = moment.Time - Span.Start;
        var tightness = Math.Min(1, Math.Min(elapsed, Span.End - moment.Time) / TighteningMs);
        var pull = site.Size * (1 + swing * Math.Sin(Math.Tau * elapsed / SwingPeriodMs));
        return site.Sensors.AddLoad(sample, tightness * (pull - moment.State.Load));
    }
}
