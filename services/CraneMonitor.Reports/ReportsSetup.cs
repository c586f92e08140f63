using CraneMonitor.Reports.Evidence;
using CraneMonitor.Reports.Issuing;
using CraneMonitor.Reports.Periods;
using CraneMonitor.Reports.Tables;
using CraneMonitor.Storage.Database;
using Hangfire;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Reports;

public static class ReportsSetup
{
    /// <summary>Making, keeping and reading reports, with no background work. Needs the ledger.</summary>
    public static IServiceCollection AddReports(this IServiceCollection services) =>
        services
            .AddSingleton<UsageReader>()
            .AddSingleton<LiftReader>()
            .AddSingleton<SigningKeys>()
            .AddSingleton<BundleWriter>()
            .AddSingleton<ReportWriter>()
            .AddSingleton<ReportShelf>()
            .AddSingleton<MonthlyMail>()
            .AddSingleton<ReportJobs>()
            .AddSingleton(provider => new ReportDesk(
                provider.GetRequiredService<IDbContextFactory<MonitorDb>>(),
                provider.GetRequiredService<UsageReader>(),
                provider.GetRequiredService<ReportShelf>(),
                provider.GetRequiredService<TimeProvider>()
            ));

    /// <summary>Makes the reports that are ordered, and the monthly ones. Needs Hangfire.</summary>
    public static IServiceCollection AddReportJobs(this IServiceCollection services) =>
        services
            .AddHangfireServer(options =>
                (options.ServerName, options.Queues, options.WorkerCount) = (
                    $"{Environment.MachineName}-{ReportJobs.Queue}",
                    [ReportJobs.Queue],
                    2
                )
            )
            .AddHostedService<ReportDispatcher>();
}
