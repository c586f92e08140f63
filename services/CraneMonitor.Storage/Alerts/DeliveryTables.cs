using CraneMonitor.Storage.Access;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Alerts;

/// <summary>Stored by name.</summary>
public enum DeliveryChannel
{
    Mail,
    Webhook,
    Teams,
    Slack,
}

/// <summary>Who hears of which alerts, and how.</summary>
public sealed class Subscription
{
    public long Id { get; init; }

    /// <summary>Null for the plant's own, such as a team's channel.</summary>
    public string? UserId { get; init; }

    public User? User { get; init; }

    public required DeliveryChannel Channel { get; init; }

    /// <summary>A webhook's is encrypted.</summary>
    public required string Address { get; init; }

    /// <summary>Signs a webhook's messages. It is encrypted.</summary>
    public required string Secret { get; init; }

    /// <summary>The same for all subscriptions of one channel and address, and safe to log.</summary>
    public required string Destination { get; init; }

    /// <summary>Empty for every site.</summary>
    public required string Site { get; init; }

    /// <summary>Empty for every machine.</summary>
    public required string Machine { get; init; }

    public required Severity LowestSeverity { get; init; }

    /// <summary>If set, it hears only of alerts that have stayed unacknowledged for so long.</summary>
    public int? EscalateAfterMinutes { get; init; }
}

/// <summary>A change that a subscriber is to hear of. It is deleted when it goes into a message.</summary>
public sealed class Notification
{
    public long Id { get; init; }

    public long SubscriptionId { get; init; }

    public required Subscription Subscription { get; init; }

    public long EntryId { get; init; }

    public required AlertEntry Entry { get; init; }

    public required long At { get; init; }
}

/// <summary>A reminder or an escalation that has been made. Its key keeps two processes from both making it.</summary>
public sealed class FollowUp
{
    public required long AlertId { get; init; }

    /// <summary>0 for a reminder.</summary>
    public required long SubscriptionId { get; init; }

    /// <summary>A reminder's week, or the entry that began the wait for an escalation.</summary>
    public required long Round { get; init; }
}

internal sealed class DeliveryTables
    : IEntityTypeConfiguration<Subscription>,
        IEntityTypeConfiguration<Notification>,
        IEntityTypeConfiguration<FollowUp>
{
    public void Configure(EntityTypeBuilder<Subscription> builder) =>
        builder.Property(row => row.Channel).HasConversion<string>();

    public void Configure(EntityTypeBuilder<Notification> builder) =>
        builder.HasIndex(row => new { row.EntryId, row.SubscriptionId }).IsUnique();

    public void Configure(EntityTypeBuilder<FollowUp> builder) =>
        builder.HasKey(row => new
        {
            row.AlertId,
            row.SubscriptionId,
            row.Round,
        });
}
