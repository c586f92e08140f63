using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Sensing;

namespace CraneMonitor.Simulator.Faults;

/// <summary>The gateway sees no more changes, so it sends only its routine samples, with its last values.</summary>
internal sealed class FrozenValues(FaultSite site, long start) : FaultEffect(site.SpanFrom(start))
{
    private readonly Sample _last = site.ReadingAt(start);

    public override IEnumerable<long> Events => [Span.Start];

    /// <summary>With the brake open, and under load where the motion has one.</summary>
    public static FrozenValues InMidRun(FaultSite site)
    {
        var run = site.NextRun("working run", (track, run) => !site.Motion.HasLoad || track.LoadAt(run.Start).To > 0);
        return new(site, (run.Start + Math.Min(run.Stop, run.Close)) / 2);
    }

    public static FrozenValues AtRest(FaultSite site)
    {
        var track = site.TrackAt(site.Onset);
        var index = track.RunAt(site.Onset);
        return new(site, index < 0 ? site.Onset : Math.Max(site.Onset, track.Runs[index].End));
    }

    // The power is the gateway's own state, which it still knows.
    protected override Sample? Change(in Moment moment, in Sample sample)
    {
        var isSent = moment.IsRoutine || moment.Time == Span.Start || sample.Powered != Switch.NotSent;
        return isSent ? _last with { Time = sample.Time, Powered = sample.Powered } : null;
    }
}
