using CraneMonitor.Life.Maintenance;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Machines;

/// <summary>A time for which a machine was taken out of service. Times are epoch milliseconds.</summary>
internal sealed class MachineRetirement
{
    public long Id { get; init; }

    public required string Machine { get; init; }

    public required long From { get; init; }

    public required string By { get; init; }

    public required string Reason { get; init; }

    /// <summary>When it was brought back. Null while it is retired.</summary>
    public long? Until { get; set; }

    public string? BroughtBackBy { get; set; }

    public string? BroughtBackReason { get; set; }

    public WorkDone Read() => RetiredTime.Record(Id, From, Until);
}

internal sealed class MachineRetirementTable : IEntityTypeConfiguration<MachineRetirement>
{
    public void Configure(EntityTypeBuilder<MachineRetirement> builder) =>
        builder.HasIndex(retirement => retirement.Machine);
}
