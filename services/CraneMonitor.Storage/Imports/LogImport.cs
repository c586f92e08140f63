using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Imports;

/// <summary>Stored by name.</summary>
public enum ImportState
{
    /// <summary>Its pieces are being saved. Nothing is in the telemetry store, and nobody is shown it.</summary>
    Staging,
    Importing,
    Imported,
    Undoing,
    Undone,
}

/// <summary>One log that was brought in.</summary>
public sealed class LogImport
{
    public long Id { get; init; }

    public required string Machine { get; init; }

    public required string File { get; init; }

    /// <summary>Of the values and the steps between their times, so a shift leaves it as it is.</summary>
    public required long Fingerprint { get; init; }

    public required long From { get; init; }

    /// <summary>Inclusive.</summary>
    public required long To { get; init; }

    public required long Added { get; init; }

    public required long Changed { get; init; }

    public required long At { get; init; }

    public required string By { get; init; }

    public ImportState State { get; set; }

    public string? UndoneBy { get; set; }
}

/// <summary>Stored by name.</summary>
internal enum PieceKind
{
    /// <summary>A stretch of a log.</summary>
    Imported,

    /// <summary>What a gateway sent later for a time that an import covers.</summary>
    Arrived,

    /// <summary>What must be written back into a range that an undo is deleting.</summary>
    Rescued,
}

/// <summary>Samples that an undo needs. Ids rise in the order in which the pieces were laid over one another.</summary>
internal sealed class ImportPiece
{
    public long Id { get; init; }

    public required PieceKind Kind { get; init; }

    public long? Import { get; init; }

    public required string Machine { get; init; }

    public required long From { get; init; }

    /// <summary>Inclusive.</summary>
    public required long To { get; init; }

    /// <summary>A <see cref="SampleBlock"/>.</summary>
    public required byte[] Samples { get; init; }

    /// <summary>What the store held at those samples' times. It is saved before they are written, and null until then.</summary>
    public byte[]? Before { get; set; }
}

/// <summary>How to read one kind of log, kept under a name.</summary>
public sealed class SavedMapping
{
    public required string Name { get; init; }

    public required string Json { get; set; }
}

internal sealed class ImportTables
    : IEntityTypeConfiguration<LogImport>,
        IEntityTypeConfiguration<ImportPiece>,
        IEntityTypeConfiguration<SavedMapping>
{
    public void Configure(EntityTypeBuilder<LogImport> builder)
    {
        builder.HasIndex(import => new { import.Machine, import.To });
        builder.Property(import => import.State).HasConversion<string>();
    }

    public void Configure(EntityTypeBuilder<ImportPiece> builder)
    {
        builder.HasIndex(piece => piece.Import);
        builder.HasIndex(piece => new
        {
            piece.Machine,
            piece.To,
            piece.From,
        });
        builder.Property(piece => piece.Kind).HasConversion<string>();
    }

    public void Configure(EntityTypeBuilder<SavedMapping> builder) => builder.HasKey(mapping => mapping.Name);
}
