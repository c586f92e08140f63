using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Alerts;

/// <summary>Changes a rule for the plant, a machine, or one motion or part. What is null is left to the wider scope.</summary>
public sealed class RuleOverride
{
    public required string Rule { get; init; }

    /// <summary>Empty for the whole plant.</summary>
    public required string Machine { get; init; }

    /// <summary>Empty for the whole machine.</summary>
    public required string Subject { get; init; }

    public bool? Enabled { get; set; }

    public double? Threshold { get; set; }

    public double? DelaySeconds { get; set; }

    public Severity? Severity { get; set; }
}

/// <summary>A declared load test. Loads up to its limit raise no overload in that time, and still count toward life.</summary>
public sealed class LoadTest
{
    public long Id { get; init; }

    public required string Machine { get; init; }

    public required long From { get; init; }

    public required long To { get; set; }

    /// <summary>Per cent of rated load.</summary>
    public required double UpToPercent { get; init; }

    public required string DeclaredBy { get; init; }

    public required string Comment { get; init; }
}

/// <summary>A safety officer's "do not operate". It is advice to people: nothing is sent to the crane's controls.</summary>
public sealed class OperatingBan
{
    public long Id { get; init; }

    public required string Machine { get; init; }

    public required long From { get; init; }

    public required string By { get; init; }

    public required string Reason { get; init; }

    /// <summary>Null while it stands.</summary>
    public long? LiftedAt { get; set; }

    public string? LiftedBy { get; set; }

    public string? LiftedComment { get; set; }
}

internal sealed class SafetyTables
    : IEntityTypeConfiguration<RuleOverride>,
        IEntityTypeConfiguration<LoadTest>,
        IEntityTypeConfiguration<OperatingBan>
{
    public void Configure(EntityTypeBuilder<RuleOverride> builder) =>
        builder.HasKey(row => new
        {
            row.Rule,
            row.Machine,
            row.Subject,
        });

    public void Configure(EntityTypeBuilder<LoadTest> builder) => builder.HasIndex(test => test.Machine);

    public void Configure(EntityTypeBuilder<OperatingBan> builder) => builder.HasIndex(ban => ban.Machine);
}
