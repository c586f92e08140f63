using CraneMonitor.Storage.Access;
using Microsoft.AspNetCore.DataProtection.EntityFrameworkCore;
using Microsoft.AspNetCore.Identity.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Storage.Database;

/// <summary>
/// Everything but raw telemetry. A table is an entity with an <see cref="IEntityTypeConfiguration{TEntity}"/> in this assembly,
/// reached through <c>Set&lt;T&gt;()</c>. Times are milliseconds since 1970 UTC, which every database sorts and compares alike.
/// Each database has a derived class, to which its migrations belong.
/// </summary>
public abstract class MonitorDb(DbContextOptions options)
    : IdentityUserContext<User>(options),
        IDataProtectionKeyContext
{
    private static readonly AlikeParameters Parameters = new();

    public DbSet<DataProtectionKey> DataProtectionKeys => Set<DataProtectionKey>();

    private protected static DbContextOptionsBuilder ConfigureAlike(DbContextOptionsBuilder options) =>
        options
            .AddInterceptors(Parameters)
            .ConfigureWarnings(warnings => warnings.Log((RelationalEventId.CommandExecuted, LogLevel.Debug)));

    protected override void OnModelCreating(ModelBuilder builder)
    {
        base.OnModelCreating(builder);
        builder.ApplyConfigurationsFromAssembly(typeof(MonitorDb).Assembly);
    }
}
