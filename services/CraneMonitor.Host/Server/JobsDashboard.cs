using CraneMonitor.Access;
using CraneMonitor.Access.Web;
using Hangfire;

namespace CraneMonitor.Host.Server;

internal static class JobsDashboard
{
    /// <summary>Read-only, since a change made there would bypass the audit trail. Our policy replaces Hangfire's own rule, which admits loopback.</summary>
    public static void MapJobs(this WebApplication app) =>
        (
            app.Services.GetService<JobStorage>() is { } storage
                ? app.MapHangfireDashboard(
                    "/jobs",
                    new DashboardOptions
                    {
                        Authorization = [],
                        IsReadOnlyFunc = _ => true,
                        DisplayStorageConnectionString = false,
                        DashboardTitle = "CraneMonitor jobs",
                    },
                    storage
                )
                : app.MapGet("/jobs", () => "This process runs no jobs.")
        ).Requires(Permission.Administer);
}
