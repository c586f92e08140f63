using CraneMonitor.Life.Components;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Screening;
using CraneMonitor.Life.Signals;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Assessment;

/// <summary>A doubt in words, the same on every page and in every alert and report.</summary>
internal sealed record DoubtWords(string Title, string Finding, string Cause, string Check)
{
    private const string AtRated = "Its movement counts at rated load for that time.";
    private const string Blind = "Its distance counts from running time meanwhile, if any other signal shows that.";
    private const string CheckCell =
        "Lift a known weight and watch the reading. Check the cell's cable, plug and supply.";
    private const string CheckUnit =
        "Move it a measured metre, and compare the reading. Check the unit in the gateway or the mapping.";
    private const string CheckEncoder =
        "Move it and watch the reading. Check the encoder's coupling, cable and supply.";
    private const string CheckBrake =
        "Watch the signal while the brake opens and closes. Check its contact and wiring.";
    private const string CheckClock = "Check the gateway's clock, its battery and its time server.";

    public static DoubtWords Of(Motion motion, DoubtSpan span) =>
        DoubtRule.Of(span.Kind).Signal switch
        {
            SignalSet.Load => OfLoad(motion, span),
            SignalSet.Position => OfPosition(motion, span),
            SignalSet.Speed => OfSpeed(span),
            SignalSet.Brake => OfBrake(span),
            _ => OfGateway(span),
        };

    private static DoubtWords OfLoad(Motion motion, DoubtSpan span)
    {
        var load = Wording.Load(motion, span.Value);
        var share = Wording.Percent(Math.Abs(span.Value) / motion.RatedLoad);
        return span.Kind switch
        {
            DoubtKind.LoadImpossible => new(
                "Load reading impossible",
                $"The load sensor has failed: its readings are impossible. {AtRated}",
                ImpossibleLoadCause(motion, span.Value),
                CheckCell
            ),
            DoubtKind.ZeroReadsLow => new(
                "Load cell reads low",
                $"With nothing on it, the load sensor reads {load}, or {share} of rated too low. "
                    + "That is added back to every load.",
                "The cell's zero has drifted, or it was tared with something hanging on it.",
                "Tare the cell with the hook empty and hanging free, and lift a known weight. "
                    + "An overload limiter on the same cell trips too late."
            ),
            DoubtKind.LoadFlat => new(
                "Load does not change",
                "The load sensor seems dead: its reading does not change though the motion runs. "
                    + $"It stays at about {load}. {AtRated}",
                "The cell is dead or stuck, or the gateway sends tonnes or kN as kilograms. "
                    + "Or the machine really lifts only very light or equal loads.",
                $"{CheckCell} Check the unit in the gateway or the mapping."
            ),
            DoubtKind.LoadMissing => new(
                "Load no longer sent",
                $"No load has been sent through many runs. {AtRated}",
                "The gateway has lost the load cell or its transmitter, or the tag was renamed.",
                "Check the transmitter, and that the gateway's messages still carry the load."
            ),
            DoubtKind.LoadSaturated => new(
                "Load is cut off",
                $"Lift after lift reads exactly {load}, and none reads more. Heavier loads count as that, "
                    + "and an overload would go unnoticed.",
                "The transmitter, the analogue input or the gateway's number is at the end of its range.",
                "Lift a heavier known weight and watch the reading. Check the range of the transmitter and the input."
            ),
            DoubtKind.Snag => new(
                "Possible snag",
                $"The load leapt to {load}, which is {share} of rated. "
                    + "The parts may be damaged beyond what is counted.",
                "The hook or the load caught on something, or the load was far too heavy. "
                    + "Or the cell's cable has a loose contact.",
                "Ask the operator. Inspect the rope, the hook, the drum and their fixings before the next lift."
            ),
            _ => new(
                "Loads have changed suddenly",
                "The lifts have suddenly and lastingly become about "
                    + $"{Wording.Number(Math.Round(span.Value, 2))} times as heavy as before.",
                "The work has changed, or the cell's gain has. The data cannot tell which.",
                "If the work is the same as before, lift a known weight and record a calibration."
            ),
        };
    }

    private static string ImpossibleLoadCause(Motion motion, double reading)
    {
        if (NullMarkers.Contains(reading))
        {
            return "The gateway reports that it gets no sound value: a broken wire, or a transmitter without power.";
        }

        var read = $"It read {Wording.Load(motion, reading)}.";
        if (reading < 0)
        {
            return $"{read} The cell's zero is far off, its wires are swapped, or one is broken.";
        }

        return reading <= 1500 * motion.RatedLoad
            ? $"{read} The load may be sent in too small a unit, such as newtons or grams, or a wire is broken."
            : $"{read} A wire is probably broken.";
    }

    private static DoubtWords OfPosition(Motion motion, DoubtSpan span) =>
        span.Kind switch
        {
            DoubtKind.PositionImpossible => new(
                "Position impossible",
                $"The position sensor has failed: its readings are impossible. {Blind}",
                ImpossiblePositionCause(motion, span.Value),
                CheckUnit
            ),
            DoubtKind.PositionTooFast => new(
                "Position moves too fast",
                $"The position changes at {Wording.Number(Math.Round(span.Value))} times the rated speed. {Blind}",
                "It is sent in too small a unit, such as millimetres or feet, or the machine file's speed is too low.",
                CheckUnit
            ),
            DoubtKind.PositionScale when span.Value > 0 => new(
                "Position moves too slowly",
                $"No run has reached more than {Wording.Percent(span.Value)} of the rated speed by the "
                    + $"position. {Blind}",
                "Its scale or unit is wrong, the encoder slips, or the machine file's speed is too high.",
                CheckUnit
            ),
            DoubtKind.PositionNoisy => new(
                "Position is noisy",
                "At rest the position wanders so much that a move of under "
                    + $"{Wording.Number(Math.Round(span.Value, 2))} m cannot be counted.",
                "Interference on the signal, a loose sensor, or a dirty reflector.",
                "Check the sensor's mounting, its screen and its earthing."
            ),
            DoubtKind.PositionReversed => new(
                "Position counts backwards",
                "The position seems to count the wrong way, so wear may be put on the wrong stretch of rope "
                    + "and the wrong stops.",
                "The encoder's direction is reversed, the position is measured from the other end, or the "
                    + "speed has the wrong sign.",
                "Hoist, or wind in, and watch the reading: the position must rise, and the speed must be positive."
            ),
            DoubtKind.EncoderReset => new(
                "Position was reset",
                $"The position leapt by {Wording.Number(Math.Round(span.Value, 2))} m with no movement. "
                    + "Wear may since be put on the wrong stretch.",
                "An incremental encoder lost its count when the power went, or was set anew.",
                "Compare the reading with the real position, and reference the encoder."
            ),
            _ => new(
                "Position does not change",
                $"The position sensor has failed: its reading does not change though the motion runs. {Blind}",
                "The encoder's coupling or cable is broken, or the gateway no longer reads it.",
                CheckEncoder
            ),
        };

    private static string ImpossiblePositionCause(Motion motion, double reading)
    {
        if (NullMarkers.Contains(reading))
        {
            return "The gateway reports that it gets no sound value: a broken wire, or an encoder without power.";
        }

        var read = $"It read {Wording.Number(reading)} m, which is outside the travel.";
        if (Fits(-reading))
        {
            return $"{read} It may count the wrong way, or the encoder has lost its reference.";
        }

        if (Fits(reading * 0.3048))
        {
            return $"{read} It may be in feet, or the machine file's travel is too short.";
        }

        return Fits(reading / 1000)
            ? $"{read} It is probably in the wrong unit, such as millimetres or centimetres."
            : $"{read} It may be in raw counts, or a wire is broken.";

        bool Fits(double position) => !double.IsNaN(motion.PositionIn(new Sample(0, PositionM: position)));
    }

    private static DoubtWords OfSpeed(DoubtSpan span) =>
        span.Kind switch
        {
            DoubtKind.SpeedImpossible => new(
                "Speed impossible",
                "The speed sensor has failed: its readings are impossible. "
                    + "The position or the rated speed stands for it.",
                $"It read {Wording.Number(span.Value)} m/s. "
                    + "It may be in m/min, in rpm or in per cent, or a wire is broken.",
                CheckUnit
            ),
            DoubtKind.SpeedStuck => new(
                "Speed does not return to zero",
                "The speed says that the motion runs while it stands behind a closed brake. "
                    + "The speed is left out meanwhile.",
                "The signal is stuck or has an offset, or it is the set speed and not the real one.",
                "Read the speed with the motion at rest. It must be zero."
            ),
            DoubtKind.SpeedDisagrees => new(
                "Speed and position disagree",
                $"By the speed, the runs are {Wording.Number(Math.Round(span.Value, 3))} times as long as by "
                    + "the position. The position is counted.",
                "One of the two has the wrong unit or scale, or the encoder slips.",
                CheckUnit
            ),
            DoubtKind.SpeedScale when span.Value > 0 => new(
                "Speed reads too low",
                $"No run has reached more than {Wording.Percent(span.Value)} of the rated speed. "
                    + "Runs count at rated speed meanwhile.",
                "The speed has the wrong unit or scale, or the machine file's speed is too high.",
                CheckUnit
            ),
            _ => new(
                "Speed stays at zero",
                "The speed sensor has failed: its reading does not change though the motion runs. "
                    + "Runs count at rated speed meanwhile.",
                "Its cable is broken, or the gateway no longer reads it.",
                CheckEncoder
            ),
        };

    private static DoubtWords OfBrake(DoubtSpan span) =>
        span.Kind switch
        {
            DoubtKind.BrakeInverted => new(
                "Brake signal inverted",
                "The motion moves while the brake is said to be closed, and stands while it is said to be "
                    + "open. The signal is read the other way round.",
                "The gateway sends \"brake released\" as brake_closed, or the other contact of the switch is wired.",
                "Read the signal with the motion at rest. It must be true. Invert it in the gateway or the mapping."
            ),
            DoubtKind.BrakeStuckOpen => new(
                "Brake signal stays open",
                "The brake is said to be open for far longer than the motion runs. The signal is left out meanwhile.",
                "Its contact is stuck or its wire is broken, or the signal is inverted. "
                    + "Or the brake really does not close.",
                $"Make sure that the brake closes and holds. {CheckBrake}"
            ),
            _ => new(
                "Brake signal stays closed",
                "The motion runs to and fro while the brake is said to be closed. "
                    + "Its runs and stops count by the position.",
                "Its contact is stuck or its wire is broken. "
                    + "Or the brake really does not open, and the drive runs against it.",
                $"Make sure that the brake opens, and is not hot. {CheckBrake}"
            ),
        };

    private static DoubtWords OfGateway(DoubtSpan span)
    {
        var length = Wording.Duration((span.To - span.From) / 1000.0);
        var samples = Wording.Count((long)span.Value, "sample", "samples");
        return span.Kind switch
        {
            DoubtKind.MovementMissing => new(
                "Lifts without movement",
                $"{Wording.Number(span.Value)} lifts came with no sign of movement, so their running is not counted.",
                "The position, speed and brake signals have stopped changing, or are no longer sent.",
                CheckEncoder
            ),
            DoubtKind.ValuesFrozen => new(
                "Values frozen in mid-run",
                $"No value changed for {length}, though the motion was said to run. That time counts as not observed.",
                "The gateway has lost its controller, and repeats its last reading.",
                "Check the link between the gateway and the controller, and restart the gateway."
            ),
            DoubtKind.LongStandstill => new(
                "Unusually long standstill",
                $"The motion has shown no sign of work for {length}, which is far beyond its habit. "
                    + "Use in that time is estimated.",
                "The gateway has lost its controller or a sensor, and sends only heartbeats or its last "
                    + "reading. Or it really stood still.",
                "Ask whether it has been used. Move it, and see whether the readings follow."
            ),
            DoubtKind.MessagesRefused => new(
                "Messages refused",
                "Messages went to quarantine. The time that they leave empty counts as not observed.",
                "The gateway's clock was not set, as just after a restart, or its messages could not be read.",
                $"The quarantine gives the reason for each message. {CheckClock}"
            ),
            DoubtKind.SamplesDamaged => new(
                "Stored samples damaged",
                "Samples were damaged on the server's disk, and are lost. Their time counts as not observed.",
                "The server's disk or memory is failing, or its data folder was copied while in use.",
                "Have the disk checked. Send or import the samples again, restore a backup, or enter the use."
            ),
            DoubtKind.StrayTime => new(
                "Stray timestamp",
                $"Set aside: {samples} dated {Wording.Date(PlantDays.DayOf(span.From, TimeZoneInfo.Utc))}, "
                    + "far from all others and from the time of arrival.",
                "The gateway's clock was wrong for a moment, as just after a restart.",
                CheckClock
            ),
            DoubtKind.ClockWentBack => new(
                "Clock went back",
                $"The clock went back: {samples} came for {length} that already had others. "
                    + "They are in quarantine, and their use is estimated.",
                "The gateway sends local time and the clocks changed, its clock was set back, or two "
                    + "gateways use one topic.",
                $"Have the gateway send UTC. {CheckClock}"
            ),
            _ => new(
                "Clock runs ahead",
                $"Its samples are dated up to {Wording.Duration(span.Value)} ahead of the present.",
                "The gateway's clock is wrong, or it sends local time as UTC.",
                CheckClock
            ),
        };
    }
}
