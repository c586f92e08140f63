using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Ledger;

/// <summary>A part's running totals at the end of a day that had samples. A period's use is the difference of two rows.</summary>
public sealed class PartDay
{
    public required string Machine { get; init; }

    public required string Component { get; init; }

    /// <summary>In the plant's zone.</summary>
    public required DateOnly Day { get; init; }

    /// <summary>The id of the record that began the installation in place at the day's end; 0 for the first.</summary>
    public required long Installation { get; init; }

    /// <summary>The share of that installation's life that the telemetry shows, without earlier use.</summary>
    public required double Measured { get; init; }

    /// <summary>Likewise over all the component's installations, so it never falls.</summary>
    public required double Lifetime { get; init; }

    /// <summary>Days' worth of time that was observed or known to be idle.</summary>
    public required double KnownDays { get; init; }

    /// <summary>The machine's revision that the day was worked out with.</summary>
    public required int Revision { get; init; }
}

/// <summary>A motion's running totals at the end of a day on which its machine had samples.</summary>
public sealed class MotionDay
{
    public required string Machine { get; init; }

    public required string Motion { get; init; }

    public required DateOnly Day { get; init; }

    public required long Samples { get; init; }

    public required long Lifts { get; init; }

    public required long Starts { get; init; }

    public required double RunningSeconds { get; init; }

    public required double DistanceM { get; init; }

    public required double FullLoadSeconds { get; init; }

    public required double ObservedSeconds { get; init; }

    public required double GapSeconds { get; init; }

    /// <summary>The motion's last sample, after which a gap may have begun that is not in the total yet. Null if it was switched off, or had sent nothing.</summary>
    public long? SilentFrom { get; init; }

    /// <summary>For each load band.</summary>
    public required double[] SecondsByLoad { get; init; }

    public required double[] LiftsByLoad { get; init; }

    /// <summary>Not a running total: the highest load in each whole hour of UTC that overlaps this day, or −1 where none was measured.</summary>
    public required double[] HourPeaks { get; init; }
}

internal sealed class LedgerDayTables : IEntityTypeConfiguration<PartDay>, IEntityTypeConfiguration<MotionDay>
{
    public void Configure(EntityTypeBuilder<PartDay> builder) =>
        builder.HasKey(row => new
        {
            row.Machine,
            row.Day,
            row.Component,
        });

    public void Configure(EntityTypeBuilder<MotionDay> builder) =>
        builder.HasKey(row => new
        {
            row.Machine,
            row.Day,
            row.Motion,
        });
}
