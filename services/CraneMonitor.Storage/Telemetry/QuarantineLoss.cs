using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>What a full quarantine has dropped, since the installation began. There is at most one row.</summary>
public sealed class QuarantineLoss
{
    public int Id { get; init; } = 1;

    public long Messages { get; set; }

    public long LastAt { get; set; }
}

internal sealed class QuarantineLossTable : IEntityTypeConfiguration<QuarantineLoss>
{
    public void Configure(EntityTypeBuilder<QuarantineLoss> builder) =>
        builder.Property(loss => loss.Id).ValueGeneratedNever();
}
