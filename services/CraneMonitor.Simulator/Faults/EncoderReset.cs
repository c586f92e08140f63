using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Planning;
using CraneMonitor.Simulator.Sensing;

namespace CraneMonitor.Simulator.Faults;

/// <summary>A short power cut, after which the encoder counts from where the motion stood.</summary>
internal sealed class EncoderReset(FaultSite site, Spell span, double lostPosition) : FaultEffect(span)
{
    private const long RestMs = 4000;
    private const long CutMs = 3000;

    public override IEnumerable<long> Events => [Span.Start, PowerUp];

    private long PowerUp => Span.Start + CutMs;

    public static EncoderReset Of(FaultSite site)
    {
        var run = site.NextRun("rest between runs", (track, run) => FollowsARest(track, run, site.Onset));
        var cut = run.Open - RestMs;
        var end = site.SpanFrom(cut + CutMs).End;
        return new(site, new(cut, end), site.ReadingAt(cut + CutMs).PositionM);
    }

    protected override Sample? Change(in Moment moment, in Sample sample)
    {
        if (moment.Time < PowerUp)
        {
            return moment.Time == Span.Start ? sample with { Powered = Switch.Off } : null;
        }

        var counted = site.Sensors.AddPosition(sample, -lostPosition);
        return moment.Time == PowerUp ? counted with { Powered = Switch.On } : counted;
    }

    private static bool FollowsARest(Track track, Run run, long onset)
    {
        var before = track.RunAt(run.Open - 1);
        var restsFrom = before < 0 ? onset : Math.Max(onset, track.Runs[before].End);
        return run.Open - restsFrom >= RestMs;
    }
}
