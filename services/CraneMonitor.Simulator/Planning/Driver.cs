using CraneMonitor.Life.Machines;

namespace CraneMonitor.Simulator.Planning;

/// <summary>Takes an axis to a place in the way of its drive. Each method takes the time to begin and gives the time it is done.</summary>
/// <param name="inching">The share of the powered moves that end in taps of the button.</param>
internal sealed class Driver(Dice dice, double inching)
{
    private const long BrakeReleaseMs = 200;
    private const long BrakeSetMs = 300;
    private const double CreepShare = 0.2;
    private const double BrakingFactor = 1.5;
    private const double EmergencyFactor = 3;
    private const double SurgesPerSecond = 1.6;

    private Dice _dice = dice;

    public long Move(Track track, long time, double to) =>
        to == track.Position
            ? time
            : track.Axis.Lead.Drive switch
            {
                not Drive.Manual when inching > 0 && _dice.Chance(inching) => TapTo(track, time, to),
                Drive.Inverter => Add(track, time, to, track.Axis.Speed),
                Drive.Contactor when track.Axis.Lead.Kind == MotionKind.Winch => Add(track, time, to, track.Axis.Speed),
                Drive.Contactor => InchTo(track, time, to),
                _ when to < track.Position && track.Axis.Lead.Kind == MotionKind.Hoist => Add(
                    track,
                    time,
                    to,
                    track.Axis.FreeSpeed * _dice.Between(0.75, 1)
                ),
                _ => Crank(track, time, to),
            };

    /// <summary>A single run, as slowly as the drive can.</summary>
    public static long Creep(Track track, long time, double to) =>
        Add(
            track,
            time,
            to,
            track.Axis.Speed
                * track.Axis.Lead.Drive switch
                {
                    Drive.Inverter => CreepShare,
                    Drive.Contactor => 1,
                    _ => 0.5,
                }
        );

    /// <summary>A move that an emergency stop cuts short, and that goes on once the button is released.</summary>
    public long MoveWithEmergency(Track track, long time, double to)
    {
        var halt = track.Position + (to - track.Position) * _dice.Between(0.4, 0.7);
        return track.Axis.Lead.Drive == Drive.Manual || Math.Abs(to - halt) < track.Axis.Inch
            ? Move(track, time, to)
            : Move(
                track,
                Add(track, time, halt, track.Axis.Speed, emergencyMs: Milliseconds(15, 60)) + Milliseconds(2, 5),
                to
            );
    }

    private static long Add(Track track, long time, double to, double speed, bool cranked = false, long emergencyMs = 0)
    {
        var axis = track.Axis;
        var ramped = axis.Lead.Drive == Drive.Inverter;
        var brakesAtSpeed = emergencyMs > 0 || !(ramped || cranked);
        var slowing =
            axis.Acceleration
            * (
                emergencyMs > 0 ? EmergencyFactor
                : brakesAtSpeed ? BrakingFactor
                : 1
            );
        var distance = Math.Abs(to - track.Position);
        var peak = Math.Min(speed, Math.Sqrt(2 * distance / (1 / axis.Acceleration + 1 / slowing)));
        var (up, down) = (peak / axis.Acceleration, peak / slowing);
        var start = time + (ramped ? BrakeReleaseMs : 0);
        var stop = start + Math.Max(2, (long)Math.Ceiling(1000 * (distance / peak + (up + down) / 2)));
        var close = brakesAtSpeed ? Math.Max(start + 1, stop - (long)(1000 * down)) : stop + BrakeSetMs;

        // The peak gives way a little, so that the run takes whole milliseconds.
        var seconds = (stop - start) / 1000.0;
        var surges = cranked ? (int)(seconds * SurgesPerSecond) : 0;
        track.Runs.Add(
            new(
                time,
                start,
                stop,
                close,
                track.Position,
                to,
                (to - track.Position) / (seconds - (up + down) / 2),
                up,
                down,
                surges,
                emergencyMs
            )
        );
        return track.Runs[^1].End;
    }

    // With one speed, the operator stops short and taps the button for the rest.
    private long InchTo(Track track, long time, double to)
    {
        var (axis, distance) = (track.Axis, to - track.Position);
        var tap = Math.Max(axis.Inch, 0.15 * axis.Speed * axis.Speed / axis.Acceleration);
        for (var taps = Math.Abs(distance) > 5 * tap ? _dice.Below(3) : 0; taps > 0; taps--)
        {
            time = Add(track, time, to - Math.Sign(distance) * taps * tap, axis.Speed) + Milliseconds(0.6, 1.6);
        }

        return Add(track, time, to, axis.Speed);
    }

    // A careful operator stops short, and closes in with taps so brief that a slow poll can miss them.
    private long TapTo(Track track, long time, double to)
    {
        var axis = track.Axis;
        var distance = to - track.Position;
        var seconds = _dice.Between(0.25, 0.8);
        var tap = Math.Min(axis.Acceleration * seconds * seconds / 4, axis.Speed * seconds / 2);
        var taps = (int)Math.Min(2 + _dice.Below(5), Math.Abs(distance) / (2 * tap));
        for (; taps > 0; taps--)
        {
            time = Add(track, time, to - Math.Sign(distance) * taps * tap, axis.Speed) + Milliseconds(0.5, 2);
        }

        return Add(track, time, to, axis.Speed);
    }

    private long Crank(Track track, long time, double to)
    {
        while (true)
        {
            var speed = track.Axis.Speed * _dice.Between(0.7, 1) / (1 + Run.SurgeDepth);
            var (bout, left) = (speed * _dice.Between(12, 35), to - track.Position);
            if (Math.Abs(left) < 1.3 * bout)
            {
                return Add(track, time, to, speed, cranked: true);
            }

            time =
                Add(track, time, track.Position + Math.Sign(left) * bout, speed, cranked: true) + Milliseconds(3, 10);
        }
    }

    private long Milliseconds(double fromSeconds, double toSeconds) =>
        (long)(1000 * _dice.Between(fromSeconds, toSeconds));
}
