using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Reports.Periods;

/// <summary>A maintenance record in words.</summary>
internal static class WorkText
{
    public static string Of(RecordView record, TimeZoneInfo zone)
    {
        var what = record.Work switch
        {
            Replacement part => Join(
                "Replaced",
                Given("part number", part.PartNumber),
                Given("serial number", part.SerialNumber),
                part.Used > 0 ? $"fitted with {Wording.Percent(part.Used)} used" : null,
                part.WornOut ? "the old one was worn out" : null
            ),
            Overhaul overhaul =>
                $"General overhaul, with a new working period of {Wording.Number(overhaul.FullLoadHours)} h",
            RopeShortened cut =>
                $"Shortened by {Wording.Number(cut.LengthM)} m at the {(cut.AtFixedEnd ? "fixed end" : "drum")}",
            RopeTurned => "Turned end for end",
            PriorUse prior => $"Earlier use entered: {Wording.Percent(prior.Used)} ({prior.Basis})",
            Inspection found => Join(
                $"Inspected: {ContractJson.NameOf(found.Verdict)}",
                Measured("broken wires in 6d", found.BrokenWires6d),
                Measured("broken wires in 30d", found.BrokenWires30d),
                Measured("mm in diameter", found.DiameterMm),
                Measured("m from the fixed end", found.AtM)
            ),
            UnobservedUse use =>
                $"Unobserved use entered: {Wording.Percent(use.ShareOfUsual)} of the usual ({use.Basis})",
            Calibration test =>
                $"Load cell read {Wording.Number(test.ReadingKg)} kg for {Wording.Number(test.TestLoadKg)} kg{(test.Adjusted ? ", and was adjusted" : "")}",
            Correction correction => $"{CorrectionText.Title(correction)}, {CorrectionText.Span(correction, zone)}",
            DoubtChecked look => CorrectionText.Title(look),
            var other => StoredWork.KindOf(other),
        };
        var why = string.IsNullOrEmpty(record.UndoReason) ? "" : $" ({record.UndoReason})";
        var undone = record.UndoneAt is null ? "" : $"UNDONE by {record.UndoneBy}{why}: ";
        return $"{undone}{what}. {record.Note}".TrimEnd();
    }

    private static string? Given(string label, string? value) =>
        string.IsNullOrEmpty(value) ? null : $"{label} {value}";

    private static string? Measured(string label, double? value) =>
        value is { } known ? $"{Wording.Number(known)} {label}" : null;

    private static string Join(params string?[] parts) => string.Join(", ", parts.OfType<string>());
}
