using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Access;

public sealed class GatewayLogin
{
    public required string Name { get; init; }

    public required string Hash { get; init; }

    /// <summary>The same password, as Mosquitto's password file has it.</summary>
    public required string MosquittoHash { get; init; }

    /// <summary>Machine ids separated by commas, with <c>*</c> for any text.</summary>
    public required string Machines { get; init; }

    public required long CreatedAt { get; init; }
}

internal sealed class GatewayLoginTable : IEntityTypeConfiguration<GatewayLogin>
{
    public void Configure(EntityTypeBuilder<GatewayLogin> builder) => builder.HasKey(login => login.Name);
}
