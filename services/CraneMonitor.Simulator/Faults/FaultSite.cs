using CraneMonitor.Life;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Planning;
using CraneMonitor.Simulator.Sensing;

namespace CraneMonitor.Simulator.Faults;

/// <summary>A fault on one motion: all that a kind needs to make its effect.</summary>
internal sealed class FaultSite(Fault fault, Sensors sensors, HourPlanner planner, TimeZoneInfo zone)
{
    private const int DaysSearched = 31;

    private readonly Dice _dice = sensors.Dice.For(fault.Kind.Name);

    public Sensors Sensors => sensors;

    public Motion Motion => sensors.Motion;

    public TimeZoneInfo Zone => zone;

    public long Onset { get; } = fault.Onset.ToUnixTimeMilliseconds();

    public double Size { get; } = fault.Size ?? fault.Kind.Size?.Usual ?? 0;

    public double RampMs { get; } = (fault.Ramp ?? fault.Kind.Ramp)?.TotalMilliseconds ?? 0;

    public Spell SpanFrom(long start) =>
        (fault.Duration ?? fault.Kind.Duration) is { } duration
            ? new(start, start + (long)duration.TotalMilliseconds)
            : new(start, long.MaxValue);

    /// <summary>Changes each sample from the onset on.</summary>
    public FaultEffect Each(Func<Sample, Sample?> change) => Each((_, sample) => change(sample));

    public FaultEffect Each(Func<Moment, Sample, Sample?> change) => new SampleChange(SpanFrom(Onset), change);

    public Dice DiceAt(long time) => _dice.For(time);

    /// <summary>Uniform within the fault's size on either side of zero.</summary>
    public double NoiseAt(long time) => DiceAt(time).Between(-Size, Size);

    /// <summary>What sound sensors read then.</summary>
    public Sample ReadingAt(long time) => Sampler.ReadingAt(sensors, PlanAt(time), time);

    public Track TrackAt(long time) => PlanAt(time).Tracks[sensors.Axis.Index];

    /// <summary>The first run that begins at the onset or later, and that suits the fault.</summary>
    /// <param name="wanted">For the error, such as "upward run".</param>
    public Run NextRun(string wanted, Func<Track, Run, bool> suits)
    {
        for (var hour = 0; hour < DaysSearched * 24; hour++)
        {
            var track = TrackAt(Onset + hour * WorkCalendar.HourMs);
            if (track.Runs.Find(run => run.Open >= Onset && suits(track, run)) is { } found)
            {
                return found;
            }
        }

        throw new InputException(
            $"The fault {fault.Kind.Name} waits for a {wanted}, and {Motion.Id} makes none in {DaysSearched} days. "
                + "Raise the intensity."
        );
    }

    private HourPlan PlanAt(long time) => planner.Plan(Grid.Floor(time, WorkCalendar.HourMs));
}
