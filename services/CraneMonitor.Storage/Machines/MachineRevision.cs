using CraneMonitor.Life.Revisions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Machines;

public enum RevisionSource
{
    /// <summary>Taken from the machines folder.</summary>
    File,

    /// <summary>Saved through the product.</summary>
    Editor,
}

/// <summary>One version of a machine's definition. Never changed or deleted; the highest number is in force.</summary>
public sealed class MachineRevision
{
    public required string Machine { get; init; }

    /// <summary>Counts from 1 for each machine.</summary>
    public required int Number { get; init; }

    public required string Yaml { get; init; }

    /// <summary>SHA-256 of the text as UTF-8, in lower-case hex.</summary>
    public required string Hash { get; init; }

    public required long SavedAt { get; init; }

    /// <summary>The user, or the name of the file.</summary>
    public required string SavedBy { get; init; }

    public required RevisionSource Source { get; init; }

    /// <summary>The time of the modification, if it was given with the save and not in the file.</summary>
    public long? EffectiveFrom { get; init; }

    /// <summary>Why it was made. Null if nobody said.</summary>
    public string? Reason { get; init; }

    internal Revision Read() => new(Number, Yaml, SavedAt, EffectiveFrom);
}

internal sealed class MachineRevisionTable : IEntityTypeConfiguration<MachineRevision>
{
    public void Configure(EntityTypeBuilder<MachineRevision> builder)
    {
        builder.HasKey(revision => new { revision.Machine, revision.Number });
        builder.Property(revision => revision.Source).HasConversion<string>();
    }
}
