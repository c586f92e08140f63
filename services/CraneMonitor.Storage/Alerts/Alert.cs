using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Alerts;

public enum Severity
{
    Info,
    Warning,
    Critical,
}

/// <summary>After ISA-18.2. Stored by name.</summary>
public enum AlertState
{
    Unacknowledged,
    Acknowledged,

    /// <summary>Its cause has gone, but nobody has seen it yet.</summary>
    Returned,
    Shelved,
    OutOfService,
    Closed,
}

/// <summary>One event, or one spell of a condition. Times are epoch milliseconds.</summary>
public sealed class Alert
{
    public long Id { get; init; }

    /// <summary>Empty for an alert about CraneMonitor itself.</summary>
    public required string Machine { get; init; }

    /// <summary>A motion's or a component's id. Empty for the machine as a whole.</summary>
    public required string Subject { get; init; }

    public required string Rule { get; init; }

    public required Severity Severity { get; set; }

    /// <summary>Follows from the fields below, and is stored so that it can be filtered.</summary>
    public AlertState State { get; set; }

    /// <summary>What happened and how bad it is, in a sentence or two.</summary>
    public required string Detail { get; set; }

    /// <summary>The worst value, in the unit of its rule's threshold.</summary>
    public double? Peak { get; set; }

    /// <summary>By the gateway's clock, for an event.</summary>
    public required long StartedAt { get; set; }

    /// <summary>The last time that its cause was seen.</summary>
    public required long LastAt { get; set; }

    /// <summary>Null while its cause lasts.</summary>
    public long? EndedAt { get; set; }

    public required long RaisedAt { get; init; }

    /// <summary>Its samples came long after they were taken.</summary>
    public bool Late { get; init; }

    public long? AcknowledgedAt { get; set; }

    public string? AcknowledgedBy { get; set; }

    public long? SignedOffAt { get; set; }

    public string? SignedOffBy { get; set; }

    public long? ShelvedUntil { get; set; }

    public bool OutOfService { get; set; }

    /// <summary>Its cause went with an edit or a recount and no remedy, so only a sign-off closes it.</summary>
    public bool EndedByEdit { get; set; }

    /// <summary>Set while a condition lasts, so that two processes cannot both raise it.</summary>
    public string? OpenKey { get; set; }

    public long Version { get; set; }

    public List<AlertEntry> History { get; } = [];
}

/// <summary>Stored by name.</summary>
public enum AlertChange
{
    Raised,

    /// <summary>Its cause came back, or got worse, after somebody had acknowledged it.</summary>
    Renewed,
    Ended,
    Acknowledged,
    SignedOff,
    Shelved,
    Unshelved,
    TakenOutOfService,
    PutBackInService,
    Commented,
    Reminded,
    Escalated,
}

/// <summary>One line of an alert's history. Delivery reads these too, so no change can be made without being told.</summary>
public sealed class AlertEntry
{
    public long Id { get; init; }

    public long AlertId { get; init; }

    public Alert Alert { get; init; } = null!;

    public required long At { get; init; }

    public required AlertChange Change { get; init; }

    /// <summary>Null where CraneMonitor did it.</summary>
    public string? Who { get; init; }

    public string Comment { get; init; } = "";

    /// <summary>Delivery has decided who is to hear of it.</summary>
    public bool Routed { get; set; }
}

internal sealed class AlertTables : IEntityTypeConfiguration<Alert>, IEntityTypeConfiguration<AlertEntry>
{
    public void Configure(EntityTypeBuilder<Alert> builder)
    {
        builder.HasIndex(alert => new
        {
            alert.Machine,
            alert.Rule,
            alert.Subject,
            alert.LastAt,
        });
        builder.HasIndex(alert => alert.State);
        builder.HasIndex(alert => alert.OpenKey).IsUnique();
        builder.Property(alert => alert.State).HasConversion<string>();
        builder.Property(alert => alert.Version).IsConcurrencyToken();
    }

    public void Configure(EntityTypeBuilder<AlertEntry> builder)
    {
        builder.HasIndex(entry => entry.Routed);
        builder.Property(entry => entry.Change).HasConversion<string>();
    }
}
