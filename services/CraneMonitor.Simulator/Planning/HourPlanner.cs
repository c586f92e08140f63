using CraneMonitor.Life.Machines;

namespace CraneMonitor.Simulator.Planning;

/// <summary>All that a machine really does in one hour of UTC.</summary>
/// <param name="Tracks">By axis.</param>
/// <param name="PowerOffs">The last instant of each shift that ends in it.</param>
internal sealed record HourPlan(Spell Hour, Track[] Tracks, List<Spell> Powered, long[] PowerOffs);

/// <summary>Fills any hour with work cycles, knowing nothing of the hours around it.</summary>
internal sealed class HourPlanner
{
    private const double HoursAWeek = 168;
    private const double TogetherChance = 0.35;
    private const int TrialJobs = 100;
    private const double LeastLeisure = 0.02;

    // Lets the rope stop ringing before a spell ends.
    private const long MarginMs = 6000;
    private const long BetweenJobsMs = 500;

    // Several cycles must fit the shortest spell between two breaks.
    private const double LongestMeanJobMs = 480_000;

    private readonly Duty _duty;
    private readonly WorkCalendar _calendar;
    private readonly Dice _dice;
    private readonly double _cyclesPerHour;
    private readonly double _overloadChance;
    private readonly double _emergencyChance;
    private readonly double _leisure = 1;

    public HourPlanner(Machine machine, TimeZoneInfo zone, SimulationOptions options, Dice dice)
    {
        (_duty, _dice) = (machine.Duty, dice);
        Rig = new Rig(machine, dice.For("home")) { Inching = options.Variations.Inching };
        _calendar = new WorkCalendar(machine.WorkingHours, zone, dice.For("days"));

        // Found before the chances are set, so that a rare event does not change the ordinary work.
        var allowedMs = Math.Min(WorkCalendar.HourMs / (_duty.CyclesPerHour * WorkCalendar.Busiest), LongestMeanJobMs);
        while (_leisure > LeastLeisure && Jobs(dice.For("trial")).Take(TrialJobs).Average(job => job.Now) > allowedMs)
        {
            _leisure *= 0.85;
        }

        _cyclesPerHour = _duty.CyclesPerHour * options.Intensity;
        var cyclesAWeek = _cyclesPerHour * HoursAWeek * machine.WorkingHours.Share;
        (_overloadChance, _emergencyChance) = (
            options.OverloadsPerWeek / cyclesAWeek,
            options.EmergencyStopsPerWeek / cyclesAWeek
        );
    }

    public Rig Rig { get; }

    public HourPlan Plan(long hour)
    {
        var tracks = Array.ConvertAll(Rig.Axes, axis => new Track(axis, Rig.Home[axis.Index]));
        foreach (var spell in _calendar.WorkingIn(hour))
        {
            Fill(spell, tracks);
        }

        var powered = _calendar.PoweredIn(hour);
        return new(
            new(hour, hour + WorkCalendar.HourMs),
            tracks,
            powered,
            [.. powered.Where(spell => !_calendar.IsOn(spell.End)).Select(spell => spell.End - 1)]
        );
    }

    private void Fill(Spell spell, Track[] tracks)
    {
        var dice = _dice.For(spell.Start);
        var wanted = (int)(
            _cyclesPerHour * _calendar.Busyness(spell.Start) * (spell.End - spell.Start) / WorkCalendar.HourMs
            + dice.Next()
        );
        var (jobs, idleMs) = Fit(wanted, spell.End - spell.Start - 2 * MarginMs, dice.For("jobs"));

        // Work arrives at random, so the idle times are exponential. Parking follows the last cycle at once.
        var waits = jobs.Select((_, index) => index == jobs.Count - 1 ? 0 : -Math.Log(1 - dice.Next())).ToArray();
        var (time, allWaits) = (spell.Start + MarginMs, waits.Sum() - Math.Log(1 - dice.Next()));
        foreach (var (job, wait) in jobs.Zip(waits))
        {
            time += (long)(idleMs * wait / allWaits);
            foreach (var track in tracks)
            {
                track.Append(job.Tracks[track.Axis.Index], time);
            }

            time += job.Now + BetweenJobsMs;
        }
    }

    // As many of the wanted cycles as leave time to park, then the parking, and the time left over.
    private (List<Job> Jobs, long IdleMs) Fit(int wanted, long freeMs, Dice dice)
    {
        List<Job> jobs = [];
        foreach (var job in Jobs(dice).Take(wanted).TakeWhile(_ => freeMs > 0))
        {
            jobs.Add(job);
            freeMs -= job.Now + BetweenJobsMs;
        }

        while (jobs.Count > 0)
        {
            var park = Job.Park(Rig, jobs[^1].EndPositions, dice.For("park"));
            if (park.Now <= freeMs)
            {
                return ([.. jobs, park], freeMs - park.Now);
            }

            freeMs += jobs[^1].Now + BetweenJobsMs;
            jobs.RemoveAt(jobs.Count - 1);
        }

        return (jobs, freeMs);
    }

    private IEnumerable<Job> Jobs(Dice dice)
    {
        var positions = Rig.Home;
        for (var index = 0; ; index++)
        {
            var job = new Job(Rig, positions, _leisure, dice.For(index));
            PlanCycle(job);
            positions = job.EndPositions;
            yield return job;
        }
    }

    private void PlanCycle(Job job)
    {
        if (Rig.Lifting.Length == 0)
        {
            job.EmergencyAhead = job.Dice.Chance(_emergencyChance);
            job.Travel();
            job.Wait(5, 15);
            return;
        }

        var first = Rig.Lifting[job.Dice.Below(Rig.Lifting.Length)];
        Axis[] crew = job.Dice.Chance(TogetherChance)
            ? [.. Rig.Lifting.Where(axis => axis.Lead.Kind == first.Lead.Kind)]
            : [first];
        var lift = Lift.Draw(first, _duty.TypicalLoad, _overloadChance, _emergencyChance, ref job.Dice);
        Action<Job, Axis[], Lift> cycle =
            first.Lead.Kind == MotionKind.Winch ? WinchCycle.Plan
            : Rig.HasCarriage ? HoistCycles.WithCarriage
            : HoistCycles.WithHook;
        cycle(job, crew, lift);
    }
}
