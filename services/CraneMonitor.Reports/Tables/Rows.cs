using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Signals;
using CraneMonitor.Reports.Periods;

namespace CraneMonitor.Reports.Tables;

/// <param name="Key">Its name in a CSV file.</param>
/// <param name="Title">Its name in a workbook, with the unit.</param>
/// <param name="Format">Excel's number format.</param>
internal sealed record Column(string Key, string Title, string? Format = null, int Width = 14);

/// <summary>The tables that the CSV files and the workbook share.</summary>
internal static class Rows
{
    public const string Whole = "#,##0";
    public const string Fine = "#,##0.000";
    public const string Share = "0.0%";
    public const string FineShare = "0.00000%";
    public const string Date = "yyyy-mm-dd";
    public const string Time = "yyyy-mm-dd hh:mm:ss";

    public static readonly Column MachineColumn = new("machine", "Machine", Width: 20);
    public static readonly Column MotionColumn = new("motion", "Motion");
    public static readonly Column DayColumn = new("day", "Day", Date);

    public static readonly Column[] FigureColumns =
    [
        new("lifts", "Lifts", Whole),
        new("starts", "Starts", Whole),
        new("running_h", "Running time (h)", Fine),
        new("distance_m", "Distance (m)", "#,##0.0"),
        new("full_load_h", "Full-load time (h)", Fine),
        new("lifts_above_rated", "Lifts above rated load", Whole),
        new("observed_h", "Observed (h)", Fine),
        new("gap_h", "Gaps (h)", Fine),
    ];

    public static readonly Column[] DayColumns = [DayColumn, MachineColumn, MotionColumn, .. FigureColumns];

    public static readonly Column[] LiftColumns =
    [
        new("start", "Start", Time, 20),
        new("end", "End", Time, 20),
        MachineColumn,
        MotionColumn,
        new("duration_s", "Duration (s)", "0.0"),
        new("peak_load_kg", "Peak load (kg)", Whole),
        new("share_of_rated", "Share of rated load", Share),
    ];

    public static object?[] Figures(MotionFigures use) =>
        [
            use.Lifts,
            use.Starts,
            use.RunningH,
            use.DistanceM,
            use.FullLoadH,
            use.LiftsAboveRated,
            use.ObservedH,
            use.GapH,
        ];

    public static IEnumerable<object?[]> Days(MachineUsage usage) =>
        usage.Days.SelectMany(day =>
            day.Motions.Select(motion => (object?[])[day.From, usage.Machine, motion.Key, .. Figures(motion.Value)])
        );

    /// <summary>The lift's motion is as it then was, with the rated load of that time.</summary>
    public static object?[] Lift(Machine machine, MeasuredLift lift, Period period) =>
        [
            period.Local(lift.Start),
            lift.End is { } end ? period.Local(end) : null,
            machine.Id,
            machine.CurrentId(lift.Motion.Id),
            (lift.End - lift.Start) / 1000.0,
            lift.PeakKg,
            lift.PeakKg / lift.Motion.RatedLoad,
        ];
}
