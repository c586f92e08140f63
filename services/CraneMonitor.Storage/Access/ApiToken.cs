using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Access;

public sealed class ApiToken
{
    public required string Name { get; init; }

    public required string Hash { get; init; }

    public required string Role { get; init; }

    public required long CreatedAt { get; init; }

    /// <summary>To the minute.</summary>
    public long? LastUsedAt { get; init; }
}

internal sealed class ApiTokenTable : IEntityTypeConfiguration<ApiToken>
{
    public void Configure(EntityTypeBuilder<ApiToken> builder)
    {
        builder.HasKey(token => token.Name);
        builder.HasIndex(token => token.Hash).IsUnique();
    }
}
