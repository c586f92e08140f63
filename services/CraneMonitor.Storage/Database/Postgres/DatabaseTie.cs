using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Database;

/// <summary>The database's end of each <see cref="FolderTie"/>. There is at most one row, and SQLite has no use for it.</summary>
internal sealed class DatabaseTie
{
    public int Id { get; init; } = 1;

    /// <summary>New in every database, also in one that was filled from a backup, so that a copy is never taken for its original.</summary>
    public Guid Database { get; init; } = Guid.NewGuid();

    /// <summary>The one data folder that may keep samples in the embedded store.</summary>
    public Guid? SamplesFolder { get; init; }
}

internal sealed class DatabaseTieTable : IEntityTypeConfiguration<DatabaseTie>
{
    public void Configure(EntityTypeBuilder<DatabaseTie> builder) =>
        builder.Property(tie => tie.Id).ValueGeneratedNever();
}
