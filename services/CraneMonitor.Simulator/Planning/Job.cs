using CraneMonitor.Life.Machines;

namespace CraneMonitor.Simulator.Planning;

/// <summary>The steps that every kind of work cycle is made of. Its clock starts at zero.</summary>
/// <param name="leisure">Up to 1. A machine with less time for a cycle has nearer places and quicker handling.</param>
internal sealed class Job(Rig rig, IReadOnlyList<double> positions, double leisure, Dice dice)
{
    private const double NearBufferChance = 0.01;

    private Dice _dice = dice;

    public Rig Rig => rig;

    public double Leisure => leisure;

    public ref Dice Dice => ref _dice;

    public Driver Driver { get; } = new(dice.For(0), rig.Inching);

    /// <summary>By axis.</summary>
    public Track[] Tracks { get; } = Array.ConvertAll(rig.Axes, axis => new Track(axis, positions[axis.Index]));

    /// <summary>Milliseconds so far.</summary>
    public long Now { get; set; }

    /// <summary>The next move is cut short by an emergency stop.</summary>
    public bool EmergencyAhead { get; set; }

    public double[] EndPositions => Array.ConvertAll(Tracks, track => track.Position);

    /// <summary>Takes every axis home.</summary>
    public static Job Park(Rig rig, IReadOnlyList<double> positions, Dice dice)
    {
        var job = new Job(rig, positions, 1, dice);
        job.Move(rig.Axes, axis => rig.Home[axis.Index]);
        return job;
    }

    /// <summary>Time that people or forks take, which haste shortens.</summary>
    public void Wait(double fromSeconds, double toSeconds) =>
        Now += 400 + (long)(1000 * _dice.Between(fromSeconds, toSeconds) * Math.Sqrt(leisure));

    /// <summary>Moves the axes at about the same time, and waits for the last.</summary>
    public void Move(Axis[] axes, Func<Axis, double> target)
    {
        var start = Now;
        foreach (var axis in axes)
        {
            var (track, to) = (Tracks[axis.Index], target(axis));
            if (EmergencyAhead && to != track.Position)
            {
                // The button stops the whole machine, so the others begin only afterwards.
                start = Now = Driver.MoveWithEmergency(track, Now, to);
                EmergencyAhead = false;
            }
            else
            {
                Now = Math.Max(Now, Driver.Move(track, start, to));
            }

            start += (long)_dice.Between(0, rig.HasCarriage ? 200 : 2000);
        }
    }

    /// <summary>Creeps up by an inch while the load comes on, or down while it comes off.</summary>
    public void Transfer(Axis[] axes, double load)
    {
        var start = Now;
        foreach (var axis in axes)
        {
            var track = Tracks[axis.Index];
            Now = Math.Max(Now, Driver.Creep(track, start, track.Position + (load > 0 ? axis.Inch : -axis.Inch)));
            var run = track.Runs[^1];
            track.ChangeLoad(run.Start + (run.Stop - run.Start) / 8, run.Stop - (run.Stop - run.Start) / 8, load);
        }
    }

    /// <summary>Somewhere on the travel. In haste, places near <paramref name="near"/> are likelier.</summary>
    public double Place(Axis axis, double near)
    {
        var atBuffer = _dice.Chance(NearBufferChance) && axis.Lead.Kind == MotionKind.Travel;
        var anywhere =
            axis.Span
            * (
                !atBuffer ? _dice.Between(0.06, 0.94)
                : _dice.Chance(0.5) ? 0.01
                : 0.99
            );
        return UnlessThere(axis, near + (anywhere - near) * Math.Pow(_dice.Next(), 1 / leisure - 1));
    }

    /// <summary>That position, unless the axis is already within an inch of it.</summary>
    public double UnlessThere(Axis axis, double position) =>
        Math.Abs(position - Tracks[axis.Index].Position) < axis.Inch ? Tracks[axis.Index].Position : position;

    public void Travel() => Move(rig.Travelling, axis => Place(axis, Tracks[axis.Index].Position));
}
