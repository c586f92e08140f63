using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Planning;
using CraneMonitor.Simulator.Sensing;

namespace CraneMonitor.Simulator.Faults;

/// <summary>
/// The motion really creeps back behind its closed brake: a hoist under load, and the others at any rest. Its next run
/// makes up for that, so the position has no jump.
/// </summary>
internal sealed class BrakeSlip(FaultSite site, Spell span) : FaultEffect(span)
{
    private const double LongestSlipSeconds = 30;

    // Any more, and the next run would need far more than its rated speed.
    private const double ShareOfNextRun = 0.5;

    public static BrakeSlip Of(FaultSite site)
    {
        var run = site.NextRun("rest to slip in", (track, run) => Slips(site, track, run));
        return new(site, site.SpanFrom(run.End));
    }

    public override IEnumerable<long> ChangesIn(HourPlan plan)
    {
        var track = plan.Tracks[site.Sensors.Axis.Index];
        return Enumerable
            .Range(0, track.Runs.Count)
            .SelectMany(index => Grid.Within(SlipAfter(track, index), Sampler.LivePeriodMs));
    }

    // A slip that begins within the span is made up for even after it.
    public override Sample? Apply(in Moment moment, in Sample sample) => Change(moment, sample);

    protected override Sample? Change(in Moment moment, in Sample sample)
    {
        var index = moment.Track.RunAt(moment.Time);
        if (index < 0)
        {
            return sample;
        }

        var run = moment.Track.Runs[index];
        return moment.Time < run.End
            ? MakingUp(moment, sample, run, SlipAfter(moment.Track, index - 1))
            : Slipping(moment, sample, SlipAfter(moment.Track, index));
    }

    private static bool Slips(FaultSite site, Track track, Run run) =>
        !ReferenceEquals(run, track.Runs[^1])
        && (site.Motion.Kind != MotionKind.Hoist || track.LoadAt(run.Stop).To > 0);

    private Sample Slipping(in Moment moment, in Sample sample, Spell slip)
    {
        var sunk = site.Sensors.AddPosition(sample, -Depth(slip with { End = Math.Min(slip.End, moment.Time) }));
        return slip.Contains(moment.Time) ? sunk with { SpeedMps = Reading.Replaced(sunk.SpeedMps, -site.Size) } : sunk;
    }

    private Sample MakingUp(in Moment moment, in Sample sample, Run run, Spell slip)
    {
        var stretch = Depth(slip) / (run.To - run.From);
        var sunk = site.Sensors.AddPosition(sample, -stretch * (run.To - moment.State.Position));
        return sunk with { SpeedMps = Reading.Scaled(sunk.SpeedMps, 1 + stretch) };
    }

    private double Depth(Spell slip) => site.Size * (slip.End - slip.Start) / 1000;

    /// <summary>When it slips after that run. The spell is empty if it holds.</summary>
    private Spell SlipAfter(Track track, int index)
    {
        if (index < 0 || !Span.Contains(track.Runs[index].End) || !Slips(site, track, track.Runs[index]))
        {
            return default;
        }

        var run = track.Runs[index];
        var next = track.Runs[index + 1];
        var room = Math.Min(run.To, ShareOfNextRun * Math.Abs(next.To - next.From));
        var seconds = Math.Min(LongestSlipSeconds, room / site.Size);
        return new(run.End, Math.Min(next.Open, run.End + (long)(1000 * seconds)));
    }
}
