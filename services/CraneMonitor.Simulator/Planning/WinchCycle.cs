namespace CraneMonitor.Simulator.Planning;

/// <summary>Pays out slack rope, and drags a load in over rough ground.</summary>
internal static class WinchCycle
{
    private const double SurgeDepth = 0.3;
    private const long TighteningMs = 800;
    private const long ShortestSurgeMs = 1500;
    private const long LongestSurgeMs = 6000;

    public static void Plan(Job job, Axis[] winches, Lift lift)
    {
        var home = job.Rig.Home;
        job.Travel();
        job.Wait(0.5, 2);
        job.Move(winches, axis => home[axis.Index] - axis.Span * (0.05 + job.Dice.Between(0.1, 0.8) * job.Leisure));
        job.Wait(20, 60);
        var firstRuns = Array.ConvertAll(winches, axis => job.Tracks[axis.Index].Runs.Count);
        job.EmergencyAhead = lift.HasEmergency;
        job.Move(winches, axis => home[axis.Index]);
        foreach (var (axis, first) in winches.Zip(firstRuns))
        {
            Pull(job.Tracks[axis.Index], first, lift, ref job.Dice);
        }

        job.Now += 2 * ShortestSurgeMs;
        job.Wait(10, 30);
    }

    private static void Pull(Track track, int firstRun, Lift lift, ref Dice dice)
    {
        var (start, stop) = (track.Runs[firstRun].Start, track.Runs[^1].Stop);
        var snagAt = lift.IsOverload ? start + (long)((stop - start) * dice.Between(0, 0.5)) : long.MaxValue;
        var time = start;
        while (time < stop)
        {
            var next = time + (long)dice.Between(ShortestSurgeMs, LongestSurgeMs);
            var run = track.Runs[track.RunAt(time)];
            if (time < run.Stop)
            {
                var snags = next > snagAt;
                var share = snags
                    ? lift.Load
                    : Math.Min(lift.Ordinary * (1 + SurgeDepth * dice.Scatter()), Lift.Heaviest(track.Axis));

                // The drum fills as it pulls, so the limit is that of the layer which it will reach.
                var reached = track.Runs[track.RunAt(next + ShortestSurgeMs)].At(next + ShortestSurgeMs).Position;
                var sudden = snags || time == start;
                track.ChangeLoad(
                    time,
                    Math.Max(time + TighteningMs, sudden ? 0 : Math.Min(next, run.Stop)),
                    share * track.Axis.CapacityAt(reached)
                );
                (snagAt, next) = (snags ? long.MaxValue : snagAt, snags ? time + 2 * ShortestSurgeMs : next);
            }

            time = next;
        }

        var release = Math.Max(stop + 500, track.Loads[^1].End + 1000);
        track.ChangeLoad(release, release + TighteningMs, 0);
    }
}
