using Microsoft.AspNetCore.Identity;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Access;

/// <summary>Never deleted, so that a name in the audit trail always means one person.</summary>
public sealed class User : IdentityUser
{
    public required string Role { get; set; }

    public bool IsDisabled { get; set; }

    public long? LastSignInAt { get; set; }
}

/// <summary>Lets its holder choose a password, once.</summary>
public sealed class PasswordLink
{
    public required string Hash { get; init; }

    /// <summary>Null in a link that creates the first admin.</summary>
    public string? UserId { get; init; }

    public required long ExpiresAt { get; init; }
}

internal sealed class PasswordLinkTable : IEntityTypeConfiguration<PasswordLink>
{
    public void Configure(EntityTypeBuilder<PasswordLink> builder) => builder.HasKey(link => link.Hash);
}
