using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Audit;

/// <summary>One change: who made it, when, and what. Only ever added.</summary>
public sealed class AuditEntry
{
    public long Id { get; init; }

    public required long At { get; init; }

    public required string Who { get; init; }

    /// <summary>A fixed name, such as <c>ledger.rebuild</c>.</summary>
    public required string Action { get; init; }

    /// <summary>The machine, user or other thing that was changed.</summary>
    public required string Subject { get; init; }

    /// <summary>For people. Never a secret.</summary>
    public required string Detail { get; init; }

    internal AuditEntry WithSubject(string subject) =>
        new()
        {
            Id = Id,
            At = At,
            Who = Who,
            Action = Action,
            Subject = subject,
            Detail = Detail,
        };
}

public static class AuditTrail
{
    // The subject is indexed, and PostgreSQL refuses a key of more than 2,704 bytes.
    private const int LongestSubject = 500;

    /// <summary>The entry is saved with the caller's own changes, so that neither can stand without the other.</summary>
    public static void Audit(
        this MonitorDb db,
        TimeProvider clock,
        string who,
        string action,
        string subject,
        string detail = ""
    ) =>
        db.Add(
            new AuditEntry
            {
                At = clock.GetUtcNow().ToUnixTimeMilliseconds(),
                Who = who,
                Action = action,
                Subject = subject[..Math.Min(subject.Length, LongestSubject)],
                Detail = detail,
            }
        );
}

internal sealed class AuditEntryTable : IEntityTypeConfiguration<AuditEntry>
{
    public void Configure(EntityTypeBuilder<AuditEntry> builder) => builder.HasIndex(entry => entry.Subject);
}
