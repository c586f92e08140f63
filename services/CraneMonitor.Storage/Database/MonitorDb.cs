using CraneMonitor.Storage.Access;
using Microsoft.AspNetCore.DataProtection.EntityFrameworkCore;
using Microsoft.AspNetCore.Identity.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Database;

/// <summary>
/// Everything but raw telemetry. A table is an entity with an <see cref="IEntityTypeConfiguration{TEntity}"/> in this assembly,
/// reached through <c>Set&lt;T&gt;()</c>. Times are milliseconds since 1970 UTC, which every database sorts and compares alike.
/// </summary>
public sealed class MonitorDb(DbContextOptions<MonitorDb> options) : IdentityUserContext<User>(options), IDataProtectionKeyContext
{
    public DbSet<DataProtectionKey> DataProtectionKeys => Set<DataProtectionKey>();

    protected override void OnModelCreating(ModelBuilder builder)
    {
        base.OnModelCreating(builder);
        builder.ApplyConfigurationsFromAssembly(typeof(MonitorDb).Assembly);
    }
}
