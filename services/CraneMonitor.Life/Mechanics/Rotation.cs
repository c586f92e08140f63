using System.Runtime.CompilerServices;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Quantities;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Mechanics;

/// <summary>How a part turns as its motions move. Driven by several, it turns with whichever takes it furthest.</summary>
internal sealed class Rotation
{
    public static readonly Key Key = Key.Section(
        "turns",
        new Form(
            "turns",
            "How the part turns. With the drum, unless this says otherwise.",
            Key.Number(
                    "ratio",
                    "Its turns for each turn of the drum; or with 'diameter', the metres passing it for each metre of travel."
                )
                .Or("1")
                .Between("0.0001", "10000"),
            Key.Length("diameter", "It is a sheave or a wheel of this pitch diameter.").Between("5 mm", "20 m"),
            Key.Quantity("speed", Dimension.RotarySpeed, "It turns at this speed whenever the motion runs."),
            Key.Number(
                "per_start",
                "Nothing measures its turning, as in a hook's swivel: this many turns are counted at each start."
            )
        )
    );

    // Counts the turning of a part that only turns at starts, to give its life in hours.
    private const double SecondsBetweenStarts = 30;

    private readonly Motion[] _motions;
    private readonly double _perMetre;
    private readonly double _perDrumTurn;
    private readonly double _perSecond;
    private readonly double _perStart;

    // Set where the turns follow from one motion's distance alone.
    private readonly double _perMetreAlone;

    public Rotation(Section part, Place place)
    {
        _motions = [.. place.Drivers.Select(place.UseMovement)];
        var section = part.ChildOrDefaults("turns");
        switch (section.AtMostOneOf("diameter", "speed", "per_start"))
        {
            case "diameter":
                _perMetre = section.Number("ratio") / (Math.PI * section.Number("diameter"));
                break;
            case null:
                _perDrumTurn = _motions.All(motion => motion.Drum is not null)
                    ? section.Number("ratio")
                    : throw part.Error(
                        $"Nothing says how this {part.FormName} turns. Give its motion a 'drum', or give it 'turns' with a 'diameter' or a 'speed'."
                    );
                break;
            case var key:
                section.Refuse($"beside '{key}'", "ratio");
                (_perSecond, _perStart) =
                    key == "speed" ? (section.Number(key) / Math.Tau, 0.0) : (0, section.Number(key));
                break;
        }

        _perMetreAlone =
            _motions is [var only] && !(_perDrumTurn > 0 && only.Drum!.IsLayered) ? PerMetreOnFirstLayer(only) : 0;
    }

    private Rotation(IEnumerable<Motion> motions) => (_motions, _perSecond) = ([.. motions], 1);

    /// <summary>Its turns for each turn of the drum, or zero if it does not turn with the drum.</summary>
    public double PerDrumTurn => _perDrumTurn;

    /// <summary>Turns a second at rated speed.</summary>
    public double RatedRate =>
        _perSecond
        + _perStart / SecondsBetweenStarts
        + _motions.Max(motion => motion.Speed * PerMetreOnFirstLayer(motion));

    /// <summary>Counts seconds of running in place of turns.</summary>
    public static Rotation RunningSeconds(Place place) => new(place.Drivers.Select(place.UseMovement));

    /// <summary>For a lane's worth of steps from <paramref name="row"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes TurnsIn(StepBlock block, int row) =>
        _perMetreAlone > 0
            ? Lanes.Load(block[_motions[0].Index].Distance, row) * _perMetreAlone
            : TurnsIn(block, row, 0, 1);

    /// <summary>For a lane's worth of steps from <paramref name="row"/> on: in the share <paramref name="width"/> of their way that begins at <paramref name="start"/>.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public Lanes TurnsIn(StepBlock block, int row, Lanes start, Lanes width)
    {
        Lanes most = 0;
        foreach (var motion in _motions)
        {
            var steps = block[motion.Index];
            var turns =
                _perDrumTurn > 0 && motion.Drum!.IsLayered
                    ? _perDrumTurn
                        * Lanes.Abs(
                            motion.DrumTurnsAt(steps.PositionAt(row, start + width))
                                - motion.DrumTurnsAt(steps.PositionAt(row, start))
                        )
                        + width * Lanes.Load(steps.Blind, row) * PerMetreOnFirstLayer(motion)
                    : width
                        * (
                            Lanes.Load(steps.Distance, row) * PerMetreOnFirstLayer(motion)
                            + Lanes.Load(steps.Run, row) * _perSecond
                            + (_perStart & steps.Where(row, StepFlags.Starts))
                        );
            most = Lanes.Max(most, turns);
        }

        return most;
    }

    private double PerMetreOnFirstLayer(Motion motion) =>
        _perDrumTurn > 0 ? _perDrumTurn * motion.Reeving.Ratio / (Math.PI * motion.Drum!.Diameter) : _perMetre;
}
