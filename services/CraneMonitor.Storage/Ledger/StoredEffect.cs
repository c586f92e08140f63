using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Ledger;

/// <summary>What a revision changed when the ledger took it up, with any that it took up in the same step.</summary>
internal sealed class StoredEffect
{
    public required string Machine { get; init; }

    public required int Revision { get; init; }

    /// <summary>JSON.</summary>
    public required string Effect { get; init; }
}

internal sealed class StoredEffectTable : IEntityTypeConfiguration<StoredEffect>
{
    public void Configure(EntityTypeBuilder<StoredEffect> builder)
    {
        builder.ToTable("RevisionEffect");
        builder.HasKey(row => new { row.Machine, row.Revision });
    }
}
