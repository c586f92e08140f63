using System.Runtime.CompilerServices;
using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Quantities;
using CraneMonitor.Life.Signals;

namespace CraneMonitor.Life.Components.WorkingPeriods;

/// <summary>A hoist's design working period, after FEM 9.755 and ISO 12482: full-load hours S against D.</summary>
internal sealed class WorkingPeriod : Component
{
    public static readonly Form Form = FormOf(
        "working-period",
        "The hoist's full-load hours against its design working period. A hoist with a group has one without asking.",
        Key.Quantity("full_load_hours", Dimension.Time, "The design working period D, in place of the group's.")
    );

    private readonly Motion _motion;
    private readonly double _limit;

    public WorkingPeriod(Place place, Section section)
        : base(place, section)
    {
        _motion = place.Driver(section).HasLoad
            ? place.LoadBearer(section)
            : throw section.Error(
                "A working period belongs to a hoist or a winch. For a travel motion, use a counter."
            );
        _limit = section.OptionalNumber("full_load_hours")
            ?? 3600 * _motion.Group?.FullLoadHours
            ?? throw section.Error(
                "A working period needs its limit. Give the motion a 'group', or give 'full_load_hours' here."
            );
    }

    /// <summary>D.</summary>
    public double LimitH => _limit / 3600;

    internal override Method Method =>
        new(
            "consumed = S/D, with S = Σ t·((load + dead mass)/(rated load + dead mass))³ over the running time",
            "After FEM 9.755 and ISO 12482"
        );

    /// <summary>Full-load seconds for each second of running with this load.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double LoadCubed(Motion motion, double load)
    {
        var share = (load + motion.DeadMass) * motion.PerRatedLiftedKg;
        return share * share * share;
    }

    internal override void Work(Pose pose, Worksheet sheet)
    {
        sheet.WearRate = LoadCubed(_motion, pose.Load[_motion.Index].First);
        sheet.Add("D", "the design working period", _limit, "h");
        sheet.Add(
            "S for an hour of running",
            "((load + dead mass)/(rated load + dead mass))³",
            sheet.WearRate * 3600,
            "h"
        );
    }

    internal override double? ShareOfFullLoadSeconds(double seconds) => seconds / _limit;

    internal override double ScaleFor(Work work) =>
        work is Overhaul overhaul ? _limit / (3600 * overhaul.FullLoadHours) : 1;

    internal override Wear NewWear() => new FullLoadHours(this);

    private sealed class FullLoadHours(WorkingPeriod period) : Wear(period)
    {
        private double _seconds;
        private double _running;

        public override void Carry(StateCodec state)
        {
            base.Carry(state);
            state.Carry(ref _seconds);
            state.Carry(ref _running);
        }

        protected override void Count(StepBlock block)
        {
            var (motion, steps, seconds, running) = (period._motion, block[period._motion.Index], _seconds, _running);
            for (var row = 0; row < block.Count; row++)
            {
                var run = steps.Share[row] * steps.Run[row];
                (seconds, running) = (seconds + run * LoadCubed(motion, steps.Load[row]), running + run);
            }

            (_seconds, _running) = (seconds, running);
        }

        protected override double Measure(Dictionary<string, double> figures)
        {
            figures["full_load_h"] = _seconds / 3600;
            figures["limit_h"] = period._limit / 3600;
            figures["spectrum_factor"] = _running > 0 ? _seconds / _running : 0;
            return _seconds / period._limit;
        }
    }
}
