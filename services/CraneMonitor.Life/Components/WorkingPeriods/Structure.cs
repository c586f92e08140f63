using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Components.WorkingPeriods;

/// <summary>The working period of a crane's structure: full-load lifts against those of its class.</summary>
internal sealed class Structure : Component
{
    private static readonly string[] Classes = ["A1", "A2", "A3", "A4", "A5", "A6", "A7", "A8"];

    public static readonly Form Form = FormOf(
        "structure",
        "The crane's structure as a whole: full-load lifts against those of its class.",
        Key.Choice(
            "class",
            Classes,
            "Crane class. A7 allows 500,000 full-load lifts, and each class half those of the next (only A7 is sourced)."
        ),
        Key.Number("full_load_lifts", "The limit, in place of the class's.")
    );

    private readonly Motion _hoist;
    private readonly double _limit;

    public Structure(Place place, Section section)
        : base(place, section)
    {
        _hoist = place.LoadBearer(section);
        _limit =
            section.OneOf("class", "full_load_lifts") == "class"
                ? 500_000 * Math.Pow(2, Array.IndexOf(Classes, section.Text("class")) - 6)
                : section.Number("full_load_lifts");
    }

    internal override bool WearsByTheLift => true;

    internal override Method Method =>
        new(
            "consumed = Σ (highest load of a lift/rated load)³/the class's full-load lifts",
            "After ISO 4301-1 and ISO 12482. Only the figure for A7 is sourced."
        );

    internal override void Work(Pose pose, Worksheet sheet)
    {
        sheet.WearRate = FullLoadLifts(pose.Load[_hoist.Index].First) / _limit;
        sheet.Add("limit", "full-load lifts", _limit);
        sheet.Add("damage for one lift", "(load/rated load)³/limit", sheet.WearRate);
    }

    internal override Wear NewWear() => new Lifts(this);

    private double FullLoadLifts(double load) => Math.Pow(load / _hoist.RatedLoad, 3);

    private sealed class Lifts(Structure structure) : Wear(structure)
    {
        private readonly LiftDetector _detector = new(structure._hoist);
        private double _sum;

        public override void Carry(StateCodec state)
        {
            base.Carry(state);
            _detector.Carry(state);
            state.Carry(ref _sum);
        }

        protected override void Count(StepBlock block)
        {
            var steps = block[structure._hoist.Index];
            for (var row = 0; row < block.Count; row++)
            {
                // While the load is not known, any start that is not downward may be a lift.
                var load =
                    steps.Has(row, StepFlags.LoadAssumed)
                    && steps.Has(row, StepFlags.Starts)
                    && !steps.Has(row, StepFlags.Down)
                        ? steps.Load[row]
                        : _detector.Add(steps, row);
                _sum += load > 0 ? structure.FullLoadLifts(load) : 0;
            }
        }

        protected override double Measure(Dictionary<string, double> figures)
        {
            (figures["full_load_lifts"], figures["limit_lifts"]) = (
                _sum + structure.FullLoadLifts(_detector.OpenPeak),
                structure._limit
            );
            return figures["full_load_lifts"] / structure._limit;
        }
    }
}
