using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Components.Counters;

/// <summary>What a counter can count, in the order of its tallies.</summary>
internal enum Counted
{
    Starts,
    RunningTime,
    Distance,
    EmergencyStops,
    BufferHits,
}

/// <summary>A part with a plain rating: starts, hours, distance, events or age, whichever comes first.</summary>
internal sealed class Counter : Component
{
    public static readonly Form Form = FormOf(
        "counter",
        "A part with a plain rating, such as a contactor, a wheel, a chain, a buffer or oil. Whichever rating is reached first counts.",
        Key.Number("starts", "Rated starts."),
        Key.Quantity("running_time", Dimension.Time, "Rated running time."),
        Key.Length("distance", "Rated distance."),
        Key.Number("emergency_stops", "Rated emergency stops while running."),
        Key.Number("buffer_hits", "Rated runs into an end of the travel. Needs 'buffers'."),
        Key.Quantity("age", Dimension.Time, "Rated calendar time.").Between("1 day", "100 years"),
        Key.Section(
            "wheels",
            new Form(
                "wheels",
                "They are a travel motion's wheels, which share its mass and the load evenly.",
                Key.Count("count", "How many.").Required().Between("1", "256"),
                Key.Length("diameter", "At the tread.").Required().Between("10 mm", "5 m"),
                Key.Quantity("capacity", Dimension.Mass, "The load that one may carry.").Required()
            )
        ),
        Key.Section(
            "buffers",
            new Form(
                "buffers",
                "They are the buffers at the ends of the travel. A hit past their capacity makes them overdue until they are inspected.",
                Key.Count("count", "How many at each end.").Required().Between("1", "16"),
                Key.Quantity("capacity", Dimension.Torque, "The energy that one may take.").Required()
            )
        )
    );

    private static readonly string[] RatingKeys =
    [
        "starts",
        "running_time",
        "distance",
        "emergency_stops",
        "buffer_hits",
    ];

    private readonly (double Count, double Diameter, double Capacity)? _wheels;
    private readonly Formula _mass = Formula.Zero;

    public Counter(Place place, Section section)
        : base(place, section)
    {
        Ratings = [.. RatingKeys.Select(section.OptionalNumber)];
        RatedAge = section.OptionalNumber("age") is { } age ? TimeSpan.FromSeconds(age) : null;
        if (RatedAge is null && Ratings.All(rating => rating is null))
        {
            throw section.Error($"A counter needs a rating. Give one of {string.Join(", ", RatingKeys)} or age.");
        }

        Drivers =
        [
            .. place.Drivers.Select(motion =>
                place.Use(place.UseMovement(motion), section.Has("emergency_stops") ? SignalSet.Estop : SignalSet.None)
            ),
        ];
        _wheels = section.Child("wheels") is { } wheels
            ? (wheels.Number("count"), wheels.Number("diameter"), wheels.Number("capacity"))
            : null;
        Buffers =
            section.Child("buffers") is { } buffers ? (buffers.Number("count"), buffers.Number("capacity"))
            : section.Has("buffer_hits") ? throw section.Missing("buffers")
            : null;
        if (_wheels is null && Buffers is null)
        {
            return;
        }

        var motion = place.Driver(section);
        if (motion.MovingMass == 0 || (Buffers is not null && motion.Travel is null))
        {
            throw section.Error(
                $"Wheels and buffers belong to a travel motion with a known mass and length. Give '{motion.Id}' its 'moving_mass' and 'travel'."
            );
        }

        place.Use(motion, Buffers is null ? SignalSet.None : SignalSet.Position);
        _mass = new Formula(Dimension.Mass, motion.MovingMass);
        _mass =
            place.Group.Loaded.Count == 0
                ? _mass
                : place.Use(_mass.Plus(LoadVariables.Of("lifted_weight", place.Group.Loaded).Times(1 / Units.Gravity)));
    }

    public Motion[] Drivers { get; }

    /// <summary>By <see cref="Counted"/>, in SI base units.</summary>
    public double?[] Ratings { get; }

    public (double Count, double Capacity)? Buffers { get; }

    public override TimeSpan? RatedAge { get; }

    public override bool IsBuffer => Buffers is not null;

    internal override Method Method =>
        new("consumed = the greatest of count/rating, over its ratings", "The maker's rating");

    /// <summary>½·m·v² on each buffer.</summary>
    public double HitEnergy(Pose pose, double speed) =>
        0.5 * _mass.At(pose).First * speed * speed / Buffers!.Value.Count;

    internal override void Work(Pose pose, Worksheet sheet)
    {
        if (_mass != Formula.Zero)
        {
            sheet.Add("m", "moving mass + load + dead mass", _mass.At(pose), "kg");
        }

        if (_wheels is var (count, diameter, capacity))
        {
            sheet.Add("n", "speed/(π·diameter)", 2 * Drivers[0].Speed / diameter, "rpm");
            sheet.AtMost("wheel_load", "m/count", _mass.At(pose) / count, capacity, "kg");
        }

        if (Buffers is { } buffers)
        {
            sheet.AtMost(
                "buffer_energy",
                "½·m·v²/count, at rated speed",
                HitEnergy(pose, Drivers[0].Speed),
                buffers.Capacity,
                "J"
            );
        }
    }

    internal override Wear NewWear() => new CounterWear(this);
}
