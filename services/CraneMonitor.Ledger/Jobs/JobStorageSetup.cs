using CraneMonitor.Storage.Database;
using Hangfire;
using Hangfire.InMemory;
using Hangfire.PostgreSql;
using Hangfire.PostgreSql.Factories;
using Hangfire.States;
using Hangfire.Storage;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Ledger.Jobs;

/// <summary>Hangfire's storage. The marks in the database say what is left to do, so a job that is lost is simply queued again.</summary>
internal static class JobStorageSetup
{
    /// <summary>A large fleet makes a million jobs a day.</summary>
    public static readonly TimeSpan JobsKept = TimeSpan.FromMinutes(10);

    public static JobStorage Create(IServiceProvider services)
    {
        if (services.GetService<PostgresDatabase>() is not { } postgres)
        {
            return new InMemoryStorage(new InMemoryStorageOptions { MaxExpirationTime = JobsKept });
        }

        // A worker keeps renewing its claim, so a dead one's job goes to another in seconds and a long one is left alone.
        var options = new PostgreSqlStorageOptions
        {
            UseSlidingInvisibilityTimeout = true,
            InvisibilityTimeout = TimeSpan.FromSeconds(15),
            EnableLongPolling = true,
            QueuePollInterval = TimeSpan.FromSeconds(1),
            JobExpirationCheckInterval = TimeSpan.FromMinutes(1),
            DistributedLockTimeout = TimeSpan.FromSeconds(30),
        };

        // It creates its tables as it is built, which two processes must not do at once.
        using var db = services.GetRequiredService<IDbContextFactory<MonitorDb>>().CreateDbContext();
        using var alone = db.BeginExclusiveAsync("hangfire schema").GetAwaiter().GetResult();
        db.AllowPausesAsync().GetAwaiter().GetResult();
        return new PostgreSqlStorage(new NpgsqlConnectionFactory(postgres.ConnectionString, options), options);
    }
}

/// <summary>Hangfire would keep a finished job for a day.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class KeptBrieflyAttribute : Hangfire.Common.JobFilterAttribute, IApplyStateFilter
{
    public void OnStateApplied(ApplyStateContext context, IWriteOnlyTransaction transaction) =>
        context.JobExpirationTimeout = JobStorageSetup.JobsKept;

    public void OnStateUnapplied(ApplyStateContext context, IWriteOnlyTransaction transaction) { }
}
