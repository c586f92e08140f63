using System.Runtime.CompilerServices;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Machines;

public enum MotionKind
{
    Hoist,

    /// <summary>Rated by rope pull. Its load is kept as the mass that would give that pull.</summary>
    Winch,

    /// <summary>Moves along a rail, and has no load signal of its own.</summary>
    Travel,
}

public enum Drive
{
    Inverter,
    Contactor,
    Manual,
}

/// <summary>A hoist, winch or travel drive: one source of signals. All values are in SI base units.</summary>
public sealed class Motion
{
    private const double FurthestPosition = 100_000;

    internal static readonly Form Form = new(
        "motion",
        "A hoist (with rated_load), a winch (with rated_force) or a travel drive (with neither).",
        Key.Quantity("rated_load", Dimension.Mass, "Rated load on the hook, without the block or carriage.")
            .Between("10 kg", "25000 t"),
        Key.Quantity("rated_force", Dimension.Force, "Rated pull of a winch, on the bare drum.")
            .Between("100 N", "50 MN"),
        Key.Quantity("speed", Dimension.Speed, "Rated speed.").Required().Between("1 mm/s", "30 m/s"),
        Key.Choice(
            "group",
            MechanismGroup.All.SelectMany(group => new[] { group.Name, group.FemName }),
            "Mechanism group. It gives a hoist its working period, and its rope the required factor and ratios."
        ),
        Key.Text("name", "Shown in place of the id."),
        Formerly.Key,
        Key.Quantity(
                "dead_mass",
                Dimension.Mass,
                "Lifted with every load: block or carriage, net of any counterweight."
            )
            .Or("0 kg")
            .Between("0 kg", "5000 t"),
        Key.Length("travel", "Lift height, rope wound in, or length of the rail.").Between("50 mm", "20 km"),
        Key.Length("lowest_position", "What position_m reads at the start of the travel.").Or("0 m").Signed(),
        Key.Quantity(
            "max_speed",
            Dimension.Speed,
            "A faster change of position is a jump. Three times rated unless given."
        ),
        Key.Quantity("acceleration", Dimension.Acceleration, "Of the drive. Rated speed in a second unless given.")
            .Between("0.001 m/s2", "20 m/s2"),
        Key.Quantity("ring", Dimension.RotarySpeed, "Lowest natural frequency of the load on its rope.")
            .Or("2 Hz")
            .Between("0.05 Hz", "50 Hz"),
        Key.Choice("drive", ["inverter", "contactor", "manual"], "How it starts and stops.").Or("inverter"),
        Key.Texts(
            "sends",
            "The signals that its gateway sends. The design check and the simulator go by it.",
            [.. SignalNames.All]
        ),
        Key.Quantity("moving_mass", Dimension.Mass, "Of a travel motion, without the load.").Or("0 kg").OrZero(),
        Key.Text("carries", "The hoist whose load a travel motion carries. The first hoist unless given."),
        Key.Text("level_with", "A motion that this one is synchronised with."),
        Key.Length("level_tolerance", "How far the two may differ.").Or("20 mm"),
        Key.Section("reeving", Reeving.Form),
        Key.Section("drum", Drum.Form),
        Key.Section(
            "design_factors",
            new Form(
                "design_factors",
                "Factors of the design calculation. The design check uses them; measured loads never do.",
                Key.Number("load", "Multiplies the rated load.").Or("1").Between("1", "3"),
                Key.Number("dynamic", "Then multiplies the whole force, for parts not marked 'dynamic: false'.")
                    .Or("1")
                    .Between("1", "3")
            )
        ),
        Key.Section("signals", SignalRules.Form),
        ComponentKinds.Key
    );

    private readonly long _longestStillRunMs;
    private readonly long _longestBlindRunMs;

    internal Motion(string id, int index, Section section)
    {
        (Id, Index) = (id, index);
        var rating = section.AtMostOneOf("rated_load", "rated_force");
        Kind = rating switch
        {
            "rated_load" => MotionKind.Hoist,
            "rated_force" => MotionKind.Winch,
            _ => MotionKind.Travel,
        };
        if (Kind != MotionKind.Hoist)
        {
            section.Refuse("on a motion without 'rated_load'", "dead_mass", "reeving");
        }

        RatedLoad = rating is null ? 0 : section.Number(rating) / (Kind == MotionKind.Winch ? Units.Gravity : 1);
        DeadMass = Kind == MotionKind.Hoist ? section.Number("dead_mass") : 0;
        MovingMass = Kind == MotionKind.Travel ? section.Number("moving_mass") : 0;
        PerRatedLiftedKg = HasLoad ? 1 / (RatedLoad + DeadMass) : 0;
        Speed = section.Number("speed");
        Group = section.OptionalText("group") is { } group
            ? MechanismGroup.All.First(known => known.Name == group || known.FemName == group)
            : null;
        Travel = section.OptionalNumber("travel");
        Reeving = section.Child("reeving") is { } reeving ? Reeving.Read(reeving) : Reeving.Direct;
        Drum = section.Child("drum") is { } drum ? new Drum(drum, Travel * Reeving.Ratio) : null;
        var factors = section.Child("design_factors");
        (LoadFactor, DynamicFactor) = (factors?.Number("load") ?? 1, factors?.Number("dynamic") ?? 1);
        Inputs = [.. section.Inputs.Select(input => input with { Key = $"{id}.{input.Key}" })];

        Name = section.OptionalText("name") ?? Component.NameFrom(id);
        LowestPosition = section.Number("lowest_position");
        MaxSpeed = section.OptionalNumber("max_speed") ?? 3 * Speed;
        Acceleration = section.OptionalNumber("acceleration") ?? Speed;
        Ring = section.Number("ring");
        Drive = Enum.Parse<Drive>(section.Text("drive"), ignoreCase: true);
        Sends = section.Has("sends") ? SignalNames.Parse(section.Texts("sends")) : null;
        LevelWith = section.OptionalText("level_with");
        LevelTolerance = section.Number("level_tolerance");
        Rules = new SignalRules(section.ChildOrDefaults("signals"));
        PossibleLoads = (-0.25 * RatedLoad, 3 * (RatedLoad + DeadMass));
        PossiblePositions = Travel is null
            ? (-FurthestPosition, FurthestPosition)
            : (LowestPosition - Overtravel, LowestPosition + Travel.Value + Overtravel);

        // With a position, this comes before the gap time, after which the position is the one that is doubted.
        var wholeTravelMs = 1.5 * 1000 * (Travel ?? 0) / Speed;
        _longestStillRunMs = (long)Math.Max(0.8 * Rules.GapMs, wholeTravelMs);
        _longestBlindRunMs = (long)Math.Max(3 * Rules.GapMs, wholeTravelMs);
        if (MaxSpeed < Speed)
        {
            throw section.Error("max_speed", "It is below the rated speed. Raise it, or leave it out.");
        }
    }

    public string Id { get; }

    /// <summary>Its place in <see cref="Machine.Motions"/>.</summary>
    public int Index { get; }

    public string Name { get; }

    public MotionKind Kind { get; }

    public bool HasLoad => Kind != MotionKind.Travel;

    /// <summary>Zero for a travel motion.</summary>
    public double RatedLoad { get; }

    public double DeadMass { get; }

    public double MovingMass { get; }

    public double Speed { get; }

    public double MaxSpeed { get; }

    public double Acceleration { get; }

    /// <summary>rad/s.</summary>
    public double Ring { get; }

    public Drive Drive { get; }

    public MechanismGroup? Group { get; }

    public double? Travel { get; }

    public double LowestPosition { get; }

    /// <summary>Null where the file does not say.</summary>
    public SignalSet? Sends { get; }

    /// <summary>The id of the motion that this one is synchronised with.</summary>
    public string? LevelWith { get; }

    public double LevelTolerance { get; }

    public SignalRules Rules { get; }

    /// <summary>F = (load + dead mass)·g/(falls·η), in newtons for each kilogram.</summary>
    public double RopeForcePerKg => Units.Gravity / (Reeving.Falls * Reeving.Efficiency);

    /// <summary>1/(rated load + dead mass), or zero for a travel motion.</summary>
    internal double PerRatedLiftedKg { get; }

    internal Reeving Reeving { get; }

    internal Drum? Drum { get; }

    internal double LoadFactor { get; }

    internal double DynamicFactor { get; }

    /// <summary>Those that the load path rests on.</summary>
    internal IReadOnlyList<Input> Inputs { get; }

    /// <summary>How far outside the travel a position may read before it is a sensor fault.</summary>
    internal double Overtravel => Math.Max(0.5, 0.1 * (Travel ?? 0));

    /// <summary>
    /// What the machine's own acceleration adds to the load's reading at rated load, doubled for the ring of the rope.
    /// </summary>
    public double SurgeKg => SurgeAt(RatedLoad);

    internal double SurgeAt(double load) => 2 * (load + DeadMass) * Acceleration / Units.Gravity;

    /// <summary>The loads that a sound sensor can read. Any other is a fault.</summary>
    internal (double Lowest, double Highest) PossibleLoads { get; }

    internal (double Lowest, double Highest) PossiblePositions { get; }

    /// <summary>
    /// The sample's load, or the load that its rope pull gives. NaN if it has neither, or only an impossible one.
    /// </summary>
    public double LoadIn(in Sample sample) =>
        double.MaxNumber(
            Possible(sample.LoadKg, sample.LoadKg, PossibleLoads),
            Possible(
                sample.ForceKn,
                LoadOfPull(sample.ForceKn),
                (PossibleLoads.Lowest - DeadMass, PossibleLoads.Highest)
            )
        );

    /// <summary>NaN if the sample has none, or an impossible one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PositionIn(in Sample sample) => Possible(sample.PositionM, sample.PositionM, PossiblePositions);

    /// <summary>Whether a move comes from within the travel to one of its ends.</summary>
    public bool ReachesAnEnd(double from, double to)
    {
        var (low, high) = (LowestPosition + Rules.Reversal, LowestPosition + Travel - Rules.Reversal);
        return (from > low && to <= low) || (from < high && to >= high);
    }

    /// <summary>The rated load, less what a winch loses on the upper layers of its drum.</summary>
    public double RatedLoadAt(double position) =>
        Kind == MotionKind.Winch && Drum is not null
            ? RatedLoad * Drum.Diameter / 2 / DrumRadiusAt(position).First
            : RatedLoad;

    /// <summary>The value, or NaN if it lies outside the range or its reading is a null marker.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double Possible(double reading, double value, (double Lowest, double Highest) range) =>
        value >= range.Lowest && value <= range.Highest && !NullMarkers.Contains(reading) ? value : double.NaN;

    /// <summary>NaN if the sample has none, or an impossible one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double SpeedIn(in Sample sample) =>
        Possible(sample.SpeedMps, sample.SpeedMps, (-10 * MaxSpeed, 10 * MaxSpeed));

    internal Lanes DrumRadiusAt(Lanes position) => Drum!.RadiusAt((position - LowestPosition) * Reeving.Ratio);

    internal Lanes DrumTurnsAt(Lanes position) => Drum!.TurnsAt((position - LowestPosition) * Reeving.Ratio);

    internal double LoadOfPull(double kilonewtons) => kilonewtons * 1000 / RopeForcePerKg - DeadMass;

    /// <summary>As <see cref="LoadIn"/>, also where it is impossible. NaN for a null marker.</summary>
    internal double UnscreenedLoadIn(in Sample sample) =>
        double.MaxNumber(
            NullMarkers.Contains(sample.LoadKg) ? double.NaN : sample.LoadKg,
            NullMarkers.Contains(sample.ForceKn) ? double.NaN : LoadOfPull(sample.ForceKn)
        );

    /// <summary>The least change of position that is believed of a motion that is said to stand.</summary>
    /// <param name="noiseBand">How far the position can seem to move by its noise alone.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double ClearMove(double noiseBand) => double.MaxNative(4 * Rules.Reversal, noiseBand);

    /// <summary>The furthest that a position can really change in that time, sensor noise included.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double ReachIn(long milliseconds, double noiseBand) =>
        MaxSpeed * milliseconds * 0.001 + ClearMove(noiseBand);

    /// <summary>Samples a millisecond apart had one timestamp, and say nothing about speed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool IsJump(double way, long milliseconds, double noiseBand) =>
        milliseconds > 1 && Math.Abs(way) > ReachIn(milliseconds, noiseBand);

    /// <summary>Whether a speed signal shows movement. False for NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool IsMoving(double speed) => speed != 0 && Math.Abs(speed) >= Rules.Standstill * Speed;

    /// <summary>How long an open brake is believed while nothing shows the motion to move.</summary>
    internal long LongestBlindRunMs(bool hasPosition) => hasPosition ? _longestStillRunMs : _longestBlindRunMs;
}
