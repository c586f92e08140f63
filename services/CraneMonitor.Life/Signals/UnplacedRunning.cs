using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Signals;

/// <summary>Running that has been given no distance so far. It is booked blind if it turns out that a sensor missed it.</summary>
internal struct UnplacedRunning : ICarried
{
    public double Seconds;

    /// <summary>By the speed signal where that is not zero, and otherwise at rated speed.</summary>
    public double Distance;
    public double HighestLoad;
    public int Runs;

    private long _until;

    public void Add(in Step step, double ratedSpeed)
    {
        Runs += Runs == 0 || step.Start != _until ? 1 : 0;
        Seconds += step.Seconds;
        Distance += (Math.Abs(step.Speed) > 0 ? Math.Abs(step.Speed) : ratedSpeed) * step.Seconds;
        (HighestLoad, _until) = (Math.Max(HighestLoad, step.Load), step.End);
    }

    /// <summary>Books the distance as that many passes at the highest load, at the instant <paramref name="now"/>.</summary>
    public readonly void Book(Step now, int runs, double distance, RunDetector next)
    {
        (now.Load, now.Blind, now.Flags) = (HighestLoad, distance / runs, StepFlags.Recount | StepFlags.NewPass);
        for (var run = 0; run < runs; run++)
        {
            next.Recount(now);
        }
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref Seconds);
        state.Carry(ref Distance);
        state.Carry(ref HighestLoad);
        state.Carry(ref Runs);
        state.Carry(ref _until);
    }
}
