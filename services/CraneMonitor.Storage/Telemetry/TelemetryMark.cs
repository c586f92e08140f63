using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>Samples in this range were written, and the ledger has not seen them. Only ever added or deleted.</summary>
public sealed class TelemetryMark
{
    /// <summary>Stands for the motion where a record or an arrival fault has changed, and no sample.</summary>
    internal const string NoMotion = "";

    /// <summary>Never used again, so a job can delete exactly the marks that it read.</summary>
    public long Id { get; init; }

    public required string Machine { get; init; }

    public required string Motion { get; init; }

    public required long From { get; init; }

    /// <summary>Inclusive.</summary>
    public required long To { get; init; }

    /// <summary>When the samples were written, which tells how far the ledger lags.</summary>
    public required long At { get; init; }
}

internal sealed class TelemetryMarkTable : IEntityTypeConfiguration<TelemetryMark>
{
    public void Configure(EntityTypeBuilder<TelemetryMark> builder) => builder.HasIndex(mark => mark.Machine);
}
