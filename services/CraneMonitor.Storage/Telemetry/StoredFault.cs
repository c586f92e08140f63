using CraneMonitor.Life.Maintenance;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>An <see cref="ArrivalFault"/> as a row. Whoever changes what the ledger reads of it adds a mark.</summary>
internal sealed class StoredFault
{
    public long Id { get; init; }

    public required string Machine { get; init; }

    public required string Motion { get; init; }

    public required ArrivalFaultKind Kind { get; init; }

    public required long From { get; set; }

    /// <summary>Inclusive.</summary>
    public required long To { get; set; }

    public long Samples { get; set; }

    /// <inheritdoc cref="ArrivalFault.SetAside"/>
    public long[] SetAside { get; set; } = [];

    /// <summary>Of a stray time: it was dated after its arrival.</summary>
    public bool IsAhead { get; set; }

    /// <inheritdoc cref="ArrivalFault.IsDatedByArrival"/>
    public bool IsDatedByArrival { get; set; }

    /// <summary>Of a clock that went back: it has since passed the end of what was stored.</summary>
    public bool IsOver { get; set; }

    public ArrivalFault Read() =>
        new(Motion, Kind, From, To, Samples) { SetAside = SetAside, IsDatedByArrival = IsDatedByArrival };

    /// <summary>Has the ledger count again from that time on.</summary>
    public TelemetryMark Mark(long from, TimeProvider clock) =>
        new()
        {
            Machine = Machine,
            Motion = TelemetryMark.NoMotion,
            From = from,
            To = from,
            At = clock.GetUtcNow().ToUnixTimeMilliseconds(),
        };
}

internal sealed class StoredFaultTable : IEntityTypeConfiguration<StoredFault>
{
    public void Configure(EntityTypeBuilder<StoredFault> builder)
    {
        builder.ToTable("ArrivalFault");
        builder.HasIndex(fault => new
        {
            fault.Machine,
            fault.Kind,
            fault.To,
        });
        builder.Property(fault => fault.Kind).HasConversion<string>();
    }
}
