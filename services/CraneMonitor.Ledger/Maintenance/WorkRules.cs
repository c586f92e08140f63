using CraneMonitor.Life;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.Components.Ropes;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Ledger.Maintenance;

/// <summary>Refuses a record that cannot be true, or that does not suit its part.</summary>
internal static class WorkRules
{
    private const int LongestText = 200;

    public static void Check(Machine machine, WorkDone record, ServiceHistory history)
    {
        var component = SubjectOf(machine, record);
        var rope = component as Rope;
        switch (record.Work)
        {
            case Replacement replacement:
                Entered(replacement.Used, replacement.Basis);
                Require(
                    new[] { replacement.PartNumber, replacement.SerialNumber, replacement.MovedFrom }.All(text =>
                        !(text?.Length > LongestText)
                    ),
                    $"A part or serial number has at most {LongestText} characters."
                );
                Require(
                    replacement.LifeFactor is null || (rope is not null && replacement.LifeFactor is >= 0.001 and <= 5),
                    "A life factor is for a rope, and lies from 0.001 to 5."
                );
                break;
            case Overhaul overhaul:
                Require(
                    component!.Kind == "working-period",
                    "An overhaul begins a new working period. For another part, record a replacement."
                );
                Require(
                    overhaul.FullLoadHours is >= 1 and <= 100_000,
                    "Give the new working period, from 1 to 100,000 full-load hours."
                );
                break;
            case RopeShortened cut:
                Require(
                    cut.LengthM > 0 && cut.LengthM < rope?.Route.LengthM,
                    "Only a rope can be shortened, by more than nothing and less than its length."
                );
                break;
            case RopeTurned turned:
                Require(
                    turned.LengthM >= rope?.Route.LengthM && turned.LengthM <= 100_000,
                    FormattableString.Invariant(
                        $"Only a rope can be turned. Give its whole length, which is at least the {rope?.Route.LengthM:0.#} m that run."
                    )
                );
                break;
            case PriorUse prior:
                Entered(prior.Used, prior.Basis);
                break;
            case Inspection inspection:
                Require(Enum.IsDefined(inspection.Verdict), "The verdict is sound, watch or discard.");
                Require(
                    rope is not null
                        || inspection is { BrokenWires6d: null, BrokenWires30d: null, DiameterMm: null, AtM: null },
                    "Broken wires, a diameter and a place are findings on a rope."
                );
                Require(
                    component is not null || inspection.Verdict == Verdict.Sound,
                    "Record a finding on the part that it is about, so that it sets that part's status."
                );
                Require(
                    inspection is not ({ BrokenWires6d: < 0 } or { BrokenWires30d: < 0 } or { AtM: < 0 }),
                    "Counts and places cannot be negative."
                );
                Require(
                    inspection.DiameterMm is null
                        || Math.Abs(inspection.DiameterMm.Value / rope!.Discard.NominalMm - 1) < 0.5,
                    "That diameter is far from the rope's. Give it in millimetres."
                );
                break;
            case UnobservedUse use:
                Entered(use.ShareOfUsual, use.Basis);
                Require(record.ChangesFrom < record.At, "The period must begin before it ends.");
                Require(
                    !history.Records.Any(other =>
                        other.Work is UnobservedUse && other.ChangesFrom < record.At && record.ChangesFrom < other.At
                    ),
                    "Use has been entered for some of that period. Undo that entry first."
                );
                break;
            case Calibration calibration:
                Require(
                    calibration.TestLoadKg > 0 && calibration.TestLoadKg / calibration.ReadingKg is >= 0.5 and <= 2,
                    "The reading is not within half and twice the test load. Such a cell has failed: replace it."
                );
                Require(
                    !(record.ChangesFrom > record.At),
                    "The cell cannot have been wrong since after its calibration."
                );
                break;
        }
    }

    private static Component? SubjectOf(Machine machine, WorkDone record)
    {
        var motions = machine.Motions.Select(motion => motion.Id);
        var lifting = machine.Motions.Where(motion => motion.HasLoad).Select(motion => motion.Id).ToList();
        var known = record.Work switch
        {
            Calibration => lifting,
            LightDuty => lifting.Count > 0 ? lifting.Append("") : [],
            Correction => motions.Append(""),
            DoubtChecked => motions,
            UnobservedUse => [""],
            _ => machine.Components.Select(component => component.Id).Concat(record.Work is Inspection ? [""] : []),
        };
        var hint = Spelling.Suggest(record.Subject, known.Where(id => id != ""));
        var problem = record.Work switch
        {
            UnobservedUse => "Unobserved use is entered for the whole machine. Leave the subject out.",
            LightDuty when record.Subject == "" || motions.Contains(record.Subject) =>
                "Light duty is confirmed for a motion that lifts a load.",
            DoubtChecked when record.Subject == "" => $"Give the motion whose doubt was checked. {hint}",
            Correction or DoubtChecked => $"'{record.Subject}' is not a motion. {hint}",
            _ => $"'{record.Subject}' cannot have a {StoredWork.KindOf(record.Work)}. {hint}",
        };
        Require(known.Contains(record.Subject), problem);
        return machine.FindComponent(record.Subject);
    }

    private static void Entered(double share, string? basis)
    {
        Require(share is >= 0 and <= 10, "A share lies from 0 to 10, where 1 is 100 %.");
        Require(
            EarlierUse.Factors.ContainsKey(basis ?? ""),
            $"'{basis}' is not a basis. {Spelling.Suggest(basis ?? "", EarlierUse.Factors.Keys)}"
        );
    }

    public static void Require(bool holds, string problem)
    {
        if (!holds)
        {
            throw new InputException(problem);
        }
    }
}
