using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Mappings;

/// <summary>One version of a mapping's YAML. Never changed or deleted; the latest of a name is in force.</summary>
public sealed class MappingRevision
{
    public long Id { get; init; }

    public required string Name { get; init; }

    /// <summary>Empty where the mapping was removed.</summary>
    public required string Yaml { get; init; }

    public required long SavedAt { get; init; }

    public required string SavedBy { get; init; }

    public required bool FromFile { get; init; }
}

/// <summary>The names behind a gateway's ids or aliases, from a birth or a metadata message. It holds for what arrives from then on.</summary>
public sealed class TagDirectory
{
    public required string Scope { get; init; }

    public required long From { get; init; }

    /// <summary>JSON: an object of texts.</summary>
    public required string Names { get; set; }
}

internal sealed class MappingTables : IEntityTypeConfiguration<MappingRevision>, IEntityTypeConfiguration<TagDirectory>
{
    public void Configure(EntityTypeBuilder<MappingRevision> builder) => builder.HasIndex(revision => revision.Name);

    public void Configure(EntityTypeBuilder<TagDirectory> builder) =>
        builder.HasKey(directory => new { directory.Scope, directory.From });
}
