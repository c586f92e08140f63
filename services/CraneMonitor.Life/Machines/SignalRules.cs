using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Machines;

/// <summary>
/// The thresholds by which a motion's signals are read. Times are milliseconds; shares are of the rated value.
/// </summary>
public sealed class SignalRules
{
    internal static readonly Form Form = new(
        "signals",
        "Thresholds for reading the signals. The defaults suit most machines.",
        Key.Quantity("gap", Dimension.Time, "A longer silence is a gap.").Or("5 min").Between("2 s", "1 h"),
        Key.Number("gap_factor", "An unexplained gap is estimated at the mean rate times this.")
            .Or("1.3")
            .Between("1", "10"),
        Key.Length("reversal", "A smaller reversal is sensor noise. Measured noise widens it.")
            .Or("5 mm")
            .Between("0.01 mm", "500 mm"),
        Key.Number("standstill", "A speed under this share of rated is zero.").Or("1 %").Between("0", "20 %"),
        Key.Number("ripple", "A load change under this share of rated is not a stress cycle.")
            .Or("1 %")
            .Between("0", "20 %"),
        Key.Quantity("pause", Dimension.Time, "With position alone, a longer halt ends a run.")
            .Or("2 s")
            .Between("0.1 s", "1 min"),
        Key.Quantity("fault_time", Dimension.Time, "A sensor that is faulty for longer is taken as failed.")
            .Or("5 s")
            .Between("0 s", "30 s"),
        Key.Quantity(
                "frozen_time",
                Dimension.Time,
                "A load that does not change through this much running is taken as failed."
            )
            .Or("1 h")
            .Between("1 min", "24 h"),
        Key.Number("flat_runs", "A load that does not change through this many runs is taken as failed.")
            .Or("60")
            .Between("5", "100000"),
        Key.Number(
                "lift_start",
                "A lift is a rise of the load by this share of rated, for a second. It ends below half of that rise."
            )
            .Or("5 %")
            .Between("0.1 %", "50 %")
    );

    internal SignalRules(Section section)
    {
        GapMs = Milliseconds("gap");
        GapFactor = section.Number("gap_factor");
        Reversal = section.Number("reversal");
        Standstill = section.Number("standstill");
        Ripple = section.Number("ripple");
        PauseMs = Milliseconds("pause");
        FaultMs = Milliseconds("fault_time");
        FrozenMs = Milliseconds("frozen_time");
        FlatRuns = section.Number("flat_runs");
        LiftStart = section.Number("lift_start");

        long Milliseconds(string key) => (long)Math.Round(section.Number(key) * 1000);
    }

    public long GapMs { get; }

    public double GapFactor { get; }

    /// <summary>Metres.</summary>
    public double Reversal { get; }

    public double Standstill { get; }

    public double Ripple { get; }

    public long PauseMs { get; }

    public long FaultMs { get; }

    public long FrozenMs { get; }

    public double LiftStart { get; }

    internal double FlatRuns { get; }
}
