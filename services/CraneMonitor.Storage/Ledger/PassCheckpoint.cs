using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Ledger;

/// <summary>The state of the pass after every sample before <see cref="Time"/>, and none from it on.</summary>
public sealed class PassCheckpoint
{
    public required string Machine { get; init; }

    public required long Time { get; init; }

    public required byte[] State { get; init; }
}

internal sealed class PassCheckpointTable : IEntityTypeConfiguration<PassCheckpoint>
{
    public void Configure(EntityTypeBuilder<PassCheckpoint> builder) =>
        builder.HasKey(checkpoint => new { checkpoint.Machine, checkpoint.Time });
}
