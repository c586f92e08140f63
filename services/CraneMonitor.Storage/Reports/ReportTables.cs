using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Reports;

/// <summary>Stored by name.</summary>
public enum ReportState
{
    Waiting,
    Running,
    Done,
    Failed,

    /// <summary>Its file was too large to keep. Its hash stands.</summary>
    HashOnly,
}

/// <summary>A report, from the request on. Times are epoch milliseconds.</summary>
public sealed class IssuedReport
{
    public long Id { get; init; }

    /// <summary>Null for the fleet.</summary>
    public required string? Machine { get; init; }

    /// <summary>The file's extension, without the dot.</summary>
    public required string Format { get; init; }

    public required bool Lifts { get; init; }

    public required DateOnly From { get; init; }

    /// <summary>Included.</summary>
    public required DateOnly To { get; init; }

    public required string By { get; init; }

    /// <summary>When it was asked for; once it is made, when that was.</summary>
    public required long At { get; set; }

    public required ReportState State { get; set; }

    public double Progress { get; set; }

    /// <summary>The last sign of life from whoever is making it.</summary>
    public long TouchedAt { get; set; }

    public string? Sha256 { get; set; }

    public long? Bytes { get; set; }

    /// <summary>Why it failed, or what it had to leave out.</summary>
    public string? Note { get; set; }
}

/// <summary>A piece of a report's file. Files are in the database so that backups carry them and every process can serve them.</summary>
public sealed class ReportChunk
{
    public required long Report { get; init; }

    public required int Number { get; init; }

    public required byte[] Content { get; init; }
}

/// <summary>The installation's key for evidence bundles.</summary>
public sealed class SigningKey
{
    public required int Id { get; init; }

    /// <summary>PKCS #8.</summary>
    public required byte[] PrivateKey { get; init; }
}

/// <summary>An address that gets each month's dossier.</summary>
public sealed class MonthlyRecipient
{
    public long Id { get; init; }

    public required string Address { get; init; }

    /// <summary>Null for the fleet.</summary>
    public required string? Machine { get; init; }

    public required string AddedBy { get; init; }

    /// <summary>The first day of the month to send next. It moves on in the transaction that queues the mail, so no month goes twice.</summary>
    public required DateOnly NextMonth { get; set; }
}

internal sealed class ReportTables
    : IEntityTypeConfiguration<IssuedReport>,
        IEntityTypeConfiguration<ReportChunk>,
        IEntityTypeConfiguration<SigningKey>,
        IEntityTypeConfiguration<MonthlyRecipient>
{
    public void Configure(EntityTypeBuilder<IssuedReport> builder)
    {
        builder.HasIndex(report => report.State);
        builder.Property(report => report.State).HasConversion<string>();
    }

    public void Configure(EntityTypeBuilder<ReportChunk> builder) =>
        builder.HasKey(chunk => new { chunk.Report, chunk.Number });

    public void Configure(EntityTypeBuilder<SigningKey> builder) =>
        builder.Property(key => key.Id).ValueGeneratedNever();

    public void Configure(EntityTypeBuilder<MonthlyRecipient> builder) =>
        builder.Property(recipient => recipient.NextMonth).IsConcurrencyToken();
}
