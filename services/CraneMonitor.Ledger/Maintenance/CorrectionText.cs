using System.Globalization;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Ledger.Maintenance;

/// <summary>Corrections of the data in words, the same in the logbook, the reports and the audit trail.</summary>
internal static class CorrectionText
{
    public static string Title(Work work) =>
        work switch
        {
            LeaveOut { Signal: { } signal } => $"{NameOfSignal(signal)} left out",
            LeaveOut => "All signals left out",
            ClockShift { Seconds: > 0 } shift => $"Samples dated {Length(shift.Seconds)} later",
            ClockShift shift => $"Samples dated {Length(-shift.Seconds)} earlier",
            Standstill => "Standstill confirmed",
            LightDuty => "Light duty confirmed",
            DoubtChecked look => $"Doubt checked: {ContractJson.NameOf(look.Doubt).Replace('-', ' ')}",
            _ => throw new ArgumentOutOfRangeException(nameof(work)),
        };

    public static string Span(Correction correction, TimeZoneInfo zone)
    {
        var isBrief = correction.To - correction.From < TimeSpan.FromSeconds(1);
        var format = isBrief ? "yyyy-MM-dd HH:mm:ss.fff" : "yyyy-MM-dd HH:mm:ss";
        return $"{Time(correction.From)} to {Time(correction.To)}";

        string Time(DateTimeOffset time) =>
            TimeZoneInfo.ConvertTime(time, zone).ToString(format, CultureInfo.InvariantCulture);
    }

    public static string NameOfSignal(string signal) =>
        signal switch
        {
            "load_kg" => "Load",
            "force_kn" => "Rope pull",
            "position_m" => "Position",
            "speed_mps" => "Speed",
            "brake_closed" => "Brake signal",
            "estop" => "Emergency-stop signal",
            "powered" => "Power signal",
            _ => signal,
        };

    // Not rounded as other durations are, since a reader must be able to check it.
    private static string Length(double seconds)
    {
        var length = TimeSpan.FromMilliseconds(Math.Round(seconds * 1000));
        (double Count, string Unit)[] parts =
        [
            (length.Days, length.Days == 1 ? "day" : "days"),
            (length.Hours, "h"),
            (length.Minutes, "min"),
            (length.Seconds + length.Milliseconds / 1000.0, "s"),
        ];
        var words = parts
            .Where(part => part.Count > 0)
            .Select(part => FormattableString.Invariant($"{part.Count:#,0.###} {part.Unit}"));
        return string.Join(' ', words);
    }
}
