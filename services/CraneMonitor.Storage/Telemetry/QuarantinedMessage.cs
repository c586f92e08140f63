using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>Stored by name.</summary>
public enum QuarantineCause
{
    Unreadable,
    OverLimit,
    UnknownTopic,
    UnknownMachine,
    UnknownMotion,
    ImpossibleClock,
    RefusedByStore,
    UnmappedTags,

    /// <summary>Its gateway's login is not for the machine that its tags are mapped to.</summary>
    Forbidden,

    /// <summary>Only its beginning is kept, so it cannot be replayed.</summary>
    TooLarge,

    /// <summary>Handling it failed while other messages went through.</summary>
    Failed,

    /// <summary>Its samples contradict those that are stored for the same span of time.</summary>
    ClockWentBack,
}

/// <summary>A message of which some or all could not be stored, as it arrived.</summary>
public sealed class QuarantinedMessage
{
    public long Id { get; init; }

    /// <summary>A hash of arrival time, topic and payload, so that a message handled again after a crash is listed once.</summary>
    public required string Fingerprint { get; init; }

    public required long ArrivedAt { get; init; }

    public required string Topic { get; init; }

    /// <summary>The MQTT client id. Empty through an outside broker, which does not pass it on.</summary>
    public required string Sender { get; init; }

    public required byte[] Payload { get; init; }

    /// <summary>The machine that the topic names, known or not.</summary>
    public string? Machine { get; set; }

    public required QuarantineCause Cause { get; set; }

    /// <summary>What is wrong and how to mend it, for people.</summary>
    public required string Reason { get; set; }

    /// <summary>JSON: what it has added to the arrival faults, which a replay takes back.</summary>
    internal string? Faults { get; set; }
}

internal sealed class QuarantinedMessageTable : IEntityTypeConfiguration<QuarantinedMessage>
{
    public void Configure(EntityTypeBuilder<QuarantinedMessage> builder)
    {
        builder.HasIndex(message => message.Fingerprint).IsUnique();
        builder.HasIndex(message => message.Machine);
        builder.Property(message => message.Cause).HasConversion<string>();
        builder.Property(message => message.Faults);
    }
}
