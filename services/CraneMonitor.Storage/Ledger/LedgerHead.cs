using CraneMonitor.Life.Pass;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Ledger;

/// <summary>A machine's ledger as of its last sample. That day is still open, and gets its rows when a later one begins.</summary>
public sealed class LedgerHead
{
    public required string Machine { get; init; }

    /// <summary>Rises with every change. Of two jobs that began from one version, only the first can commit.</summary>
    public long Version { get; set; }

    /// <summary>The machine's revision that the figures were worked out with; 0 before the first run.</summary>
    public int Revision { get; set; }

    /// <summary>The version of the rules that they were worked out with.</summary>
    public int Method { get; set; } = LifeMethod.Method;

    /// <summary>The id of the time zone that the days were cut in.</summary>
    public string Zone { get; set; } = "";

    public long UpdatedAt { get; set; }

    public long? LastSample { get; set; }

    /// <summary>JSON: the running totals.</summary>
    public string? Totals { get; set; }

    /// <summary>Each rope's damage along its length. Apart from the totals, because few readers want it.</summary>
    public byte[]? RopeMaps { get; set; }

    /// <summary>JSON: the closed days that the forecasts rest on.</summary>
    public string? RecentUse { get; set; }

    /// <summary>The <see cref="Version"/> in which the closed days last changed, so that readers need not parse them again and again.</summary>
    public long DaysVersion { get; set; }

    /// <summary>Raw samples before this time are gone, so the ledger up to here can no longer be worked out again. It is a checkpoint's time, or 0.</summary>
    public long RawFrom { get; set; }

    /// <summary>The earliest counted sample from <see cref="RawFrom"/> on, also of a motion since removed.</summary>
    public long? RawFirst { get; set; }

    /// <summary>The end of a deletion that is in the audit trail, until the store has confirmed it.</summary>
    public long? DeletingBefore { get; set; }

    /// <summary>Who has asked for a rebuild that has not been done yet.</summary>
    public string? RebuildBy { get; set; }

    /// <summary>That rebuild may find fewer samples than were counted.</summary>
    public bool AcceptsLoss { get; set; }

    /// <summary>Why the last run failed, until one succeeds.</summary>
    public string? Failure { get; set; }

    public long? FailedAt { get; set; }
}

internal sealed class LedgerHeadTable : IEntityTypeConfiguration<LedgerHead>
{
    public void Configure(EntityTypeBuilder<LedgerHead> builder)
    {
        builder.HasKey(head => head.Machine);
        builder.Property(head => head.Version).IsConcurrencyToken();
    }
}
