using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Quantities;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Components.Brakes;

/// <summary>A brake or a clutch: worn by its operations, and by the friction work of each.</summary>
internal abstract class FrictionPart : Component
{
    protected static readonly Key[] Keys =
    [
        Key.Quantity("torque", Dimension.Torque, "The torque that it holds."),
        Key.Number("holding_factor", "In place of 'torque': the torque over the load's at rated load.")
            .Between("1.01", "20"),
        Key.Formula(
            "load_torque",
            Dimension.Torque,
            "The load's torque on its shaft. The drum's over the ratio unless given; none on a travel motion."
        ),
        Rotation.Key,
        Key.Quantity(
            "inertia",
            Dimension.Inertia,
            "Of all that it stops or starts, referred to its shaft. Needed with rated_work."
        ),
        Key.Quantity("rated_work", Dimension.Torque, "Friction work until the lining is worn."),
        Key.Number("rated_operations", "Operations until it is worn."),
        Key.Number("required_safety", "Its torque over the load's.").Or("1").Between("0.1", "100"),
    ];

    private readonly double _inertia;
    private readonly double _ratedSpeed;
    private readonly double? _ratedWork;
    private readonly double? _ratedOperations;
    private readonly double _required;

    protected FrictionPart(Place place, Section section)
        : base(place, section)
    {
        Motion = place.Driver(section);
        var rotation = new Rotation(section, place);
        var drumTorque =
            Motion.HasLoad && rotation.PerDrumTurn > 0
                ? FormattableString.Invariant($"drum_torque / {rotation.PerDrumTurn}")
                : null;
        LoadTorque = place.OptionalFormula(section, "load_torque", Dimension.Torque, drumTorque)
            ?? (Motion.HasLoad ? throw section.Missing("load_torque") : Formula.Zero);
        (_ratedSpeed, _required) = (rotation.RatedRate * Math.Tau, section.Number("required_safety"));
        (_ratedWork, _ratedOperations) = (
            section.OptionalNumber("rated_work"),
            section.OptionalNumber("rated_operations")
        );
        _inertia = _ratedWork is null ? section.OptionalNumber("inertia") ?? 0 : section.Number("inertia");
        if (_ratedWork is null && _ratedOperations is null)
        {
            throw section.Error(
                $"A {section.FormName} needs a rating to be held against. Give 'rated_work' or 'rated_operations'."
            );
        }

        Torque =
            section.OneOf("torque", "holding_factor") == "torque"
                ? section.Number("torque")
                : section.Number("holding_factor")
                    * LoadCases.Of(this, motion => motion.RatedLoad).Max(pose => LoadTorqueAt(pose));
        if (Torque <= 0)
        {
            throw section.Error("holding_factor", "There is no load torque to multiply. Give 'torque'.");
        }
    }

    protected Motion Motion { get; }

    protected double Torque { get; }

    protected Formula LoadTorque { get; }

    /// <summary>The flag of a step that is one of its operations.</summary>
    protected abstract StepFlags Operation { get; }

    /// <summary>The force that it slips against while the load is lowered, if it does.</summary>
    protected virtual Formula? SlipForce => null;

    /// <summary>W = ½·J·ω²·T/(T ∓ Tl). Once the load's torque nears its own, the work stays at a hundred times the kinetic energy.</summary>
    public static double Work(double inertia, double speed, double torque, double loadTorque, bool againstLoad) =>
        0.5
        * inertia
        * speed
        * speed
        * torque
        / (againstLoad ? Math.Max(torque - loadTorque, 0.01 * torque) : torque + loadTorque);

    internal override string? OutOfRange(Pose pose) =>
        LoadTorqueAt(pose) >= Torque ? $"The load's torque passed what the {Kind} holds." : null;

    internal override void Work(Pose pose, Worksheet sheet)
    {
        var load = LoadTorqueAt(pose);
        sheet.WearRate = Work(_inertia, _ratedSpeed, Torque, load, againstLoad: true);
        sheet.Add("T", $"the torque that the {Kind} holds", Torque, "N·m");
        sheet.Add("Tl", LoadTorque.Text, load, "N·m");
        if (LoadTorque != Formula.Zero)
        {
            sheet.AtLeast("torque_safety", "T/Tl", Torque / load, _required);
        }

        sheet.Add("ω", "at rated speed", _ratedSpeed, "rpm");
        sheet.Add("W against the load", "½·J·ω²·T/(T − Tl)", sheet.WearRate, "J");
        if (Operation == StepFlags.Stops)
        {
            sheet.Add(
                "W when hoisting",
                "½·J·ω²·T/(T + Tl)",
                Work(_inertia, _ratedSpeed, Torque, load, againstLoad: false),
                "J"
            );
        }
    }

    internal override Wear NewWear() => new Friction(this);

    protected double LoadTorqueAt(Pose pose) => Math.Abs(LoadTorque.At(pose).First);

    private sealed class Friction(FrictionPart part) : Wear(part)
    {
        private double _operations;
        private double _work;
        private double _highestWork;

        // Without a brake signal, a stop is known only after a pause, by when the load may have been set down.
        private double _runningLoad;

        public override void Carry(StateCodec state)
        {
            base.Carry(state);
            state.Carry(ref _operations);
            state.Carry(ref _work);
            state.Carry(ref _highestWork);
            state.Carry(ref _runningLoad);
        }

        protected override void Count(StepBlock block)
        {
            var (steps, slip) = (block[part.Motion.Index], part.SlipForce);
            for (
                var row = slip is null && !steps.AnyHas(part.Operation) ? LastRunning(steps, block.Count) : 0;
                row < block.Count;
                row++
            )
            {
                _runningLoad = steps.Run[row] > 0 ? steps.Load[row] : _runningLoad;
                if (steps.Has(row, part.Operation))
                {
                    // A clutch takes up the drive's full speed. A stop whose direction is unknown counts as one from lowering.
                    var (share, isStop) = (PoseAt(block, row), part.Operation == StepFlags.Stops);
                    Pose.Load[part.Motion.Index] = _runningLoad;
                    var speed = part._ratedSpeed * (isStop ? steps.Speed[row] / part.Motion.Speed : 1);
                    var work = Work(
                        part._inertia,
                        speed,
                        part.Torque,
                        part.LoadTorqueAt(Pose),
                        againstLoad: !isStop || !steps.Has(row, StepFlags.Up)
                    );
                    (_operations, _work, _highestWork) = (
                        _operations + share,
                        _work + share * work,
                        Math.Max(_highestWork, work)
                    );
                }

                if (slip is not null && !steps.Has(row, StepFlags.Up) && steps[row].Distance is > 0 and var distance)
                {
                    _work += PoseAt(block, row) * slip.At(Pose).First * distance;
                }
            }
        }

        protected override double Measure(Dictionary<string, double> figures)
        {
            (figures["operations"], figures["work_mj"], figures["highest_work_kj"]) = (
                _operations,
                _work / 1e6,
                _highestWork / 1e3
            );
            return Math.Max(_work / part._ratedWork ?? 0, _operations / part._ratedOperations ?? 0);
        }

        // In a block with no operation, no row before this one matters.
        private static int LastRunning(StepColumns steps, int count)
        {
            var row = count - 1;
            while (row > 0 && !(steps.Run[row] > 0))
            {
                row--;
            }

            return row;
        }
    }
}
