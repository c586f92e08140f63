using CraneMonitor.Storage.Access;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace CraneMonitor.Access;

public static class AccessSetup
{
    /// <summary>Users, gateways, tokens and the audit trail. Needs the storage, and no host.</summary>
    public static IServiceCollection AddAccess(this IServiceCollection services)
    {
        services.TryAddScoped(provider =>
            provider.GetRequiredService<IDbContextFactory<MonitorDb>>().CreateDbContext()
        );
        services
            .AddIdentityCore<User>(identity =>
            {
                // Length alone, as NIST SP 800-63B advises.
                identity.Password = new()
                {
                    RequiredLength = SignIns.MinPasswordLength,
                    RequiredUniqueChars = 4,
                    RequireDigit = false,
                    RequireLowercase = false,
                    RequireUppercase = false,
                    RequireNonAlphanumeric = false,
                };
                identity.Lockout = new()
                {
                    MaxFailedAccessAttempts = SignIns.TriesBeforeLockout,
                    DefaultLockoutTimeSpan = TimeSpan.FromMinutes(SignIns.LockoutMinutes),
                };

                // LoginName checks names, and allows any alphabet.
                identity.User.AllowedUserNameCharacters = "";
            })
            .AddEntityFrameworkStores<MonitorDb>();
        return services
            .AddSingleton<Users>()
            .AddSingleton<PasswordLinks>()
            .AddSingleton<SignIns>()
            .AddSingleton<Gateways>()
            .AddSingleton<GatewayDirectory>()
            .AddSingleton<Tokens>()
            .AddSingleton<AuditReader>();
    }
}
