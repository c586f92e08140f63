using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Cluster;

/// <summary>Messages of one share that were committed together, in the inbox that processes have in common.</summary>
public sealed class InboxGroup
{
    /// <summary>Rises in the order of the commits.</summary>
    public long Id { get; init; }

    public required int Share { get; init; }

    public required int Messages { get; init; }

    public required long Bytes { get; init; }

    /// <summary>When the last of them arrived.</summary>
    public required long ArrivedAt { get; init; }

    /// <summary>Its samples are in the store, and it is kept a little longer for whoever takes over.</summary>
    public bool IsStored { get; init; }

    public required byte[] Packed { get; init; }
}

/// <summary>What a running process last said of itself.</summary>
public sealed class ProcessReport
{
    /// <summary>Its computer and HTTP port.</summary>
    public required string Name { get; init; }

    /// <summary>As in <c>--roles</c>.</summary>
    public string Roles { get; set; } = "";

    public string Zone { get; set; } = "";

    public long SeenAt { get; set; }

    /// <summary>JSON: how its ingest is doing, if it has that role.</summary>
    public string? Ingest { get; set; }

    /// <summary>JSON: what it has to say about old copies in its machines folder.</summary>
    public string? OldCopies { get; set; }
}

/// <summary>Tells this installation from any other on the same broker. There is at most one row.</summary>
public sealed class InstallationIdentity
{
    public int Id { get; init; } = 1;

    public required string Value { get; init; }
}

internal sealed class ClusterTables
    : IEntityTypeConfiguration<InboxGroup>,
        IEntityTypeConfiguration<ProcessReport>,
        IEntityTypeConfiguration<InstallationIdentity>
{
    public void Configure(EntityTypeBuilder<InboxGroup> builder) =>
        builder.HasIndex(group => new { group.Share, group.Id });

    public void Configure(EntityTypeBuilder<ProcessReport> builder) => builder.HasKey(report => report.Name);

    public void Configure(EntityTypeBuilder<InstallationIdentity> builder) =>
        builder.Property(identity => identity.Id).ValueGeneratedNever();
}
