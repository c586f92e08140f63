using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Alerts;

/// <summary>Stored by name.</summary>
public enum DeliveryState
{
    Waiting,
    Sent,
    Failed,

    /// <summary>Its subscription was removed, or its user disabled, before it went out.</summary>
    Cancelled,
}

/// <summary>One message for one address, as it will be sent.</summary>
public sealed class OutboxMessage
{
    public long Id { get; init; }

    /// <summary>The same at every attempt, so that a receiver can drop a repeat.</summary>
    public required Guid DeliveryId { get; init; }

    /// <summary>Null for mail that no subscription asked for. A webhook's secret is kept there alone.</summary>
    public long? SubscriptionId { get; init; }

    public required DeliveryChannel Channel { get; init; }

    public required string Destination { get; init; }

    /// <summary>A mail address, or a webhook's address or host in encrypted form.</summary>
    public required string Recipient { get; init; }

    public required string Subject { get; init; }

    /// <summary>A mail's plain text, or a webhook's JSON.</summary>
    public required string Body { get; init; }

    public string? Html { get; init; }

    public List<OutboxAttachment> Attachments { get; init; } = [];

    public required long CreatedAt { get; init; }

    public DeliveryState State { get; set; }

    /// <summary>Also the version by which a process claims an attempt.</summary>
    public int Attempts { get; set; }

    /// <summary>The time of the next attempt; during one, the end of its lease.</summary>
    public required long DueAt { get; set; }

    public required long GiveUpAt { get; set; }

    /// <summary>Why the last attempt failed.</summary>
    public string? Problem { get; set; }
}

public sealed class OutboxAttachment
{
    public long Id { get; init; }

    public long OutboxMessageId { get; init; }

    public required string FileName { get; init; }

    public required string ContentType { get; init; }

    public required byte[] Content { get; init; }
}

internal sealed class OutboxTable : IEntityTypeConfiguration<OutboxMessage>
{
    public void Configure(EntityTypeBuilder<OutboxMessage> builder)
    {
        builder.HasIndex(row => new { row.State, row.DueAt });
        builder.HasIndex(row => new { row.Destination, row.CreatedAt });
        builder.Property(row => row.State).HasConversion<string>();
        builder.Property(row => row.Channel).HasConversion<string>();
    }
}
