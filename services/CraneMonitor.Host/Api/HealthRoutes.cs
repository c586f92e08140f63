using CraneMonitor.Ingest;
using CraneMonitor.Ingest.Health;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Host.Api;

internal static class HealthRoutes
{
    public static void MapHealthReport(this WebApplication app) =>
        app.MapGet(
                "/health",
                async (
                    ProcessBoard board,
                    IDbContextFactory<MonitorDb> databases,
                    TimeProvider clock,
                    CancellationToken cancel
                ) =>
                {
                    var report = await HealthReport.ReadAsync(board, databases, clock, cancel);
                    return Results.Json(
                        report,
                        statusCode: report.Outages.Count == 0
                            ? StatusCodes.Status200OK
                            : StatusCodes.Status503ServiceUnavailable
                    );
                }
            )
            .AllowAnonymous();

    public static void MapHealth(this WebApplication app) =>
        app.MapGet("/health/ready", () =>
                app.Lifetime.ApplicationStarted.IsCancellationRequested
                && app.Services.GetService<IngestStatus>()?.IsReady != false
                    ? Results.Text("ready")
                    : Results.Text("MQTT takes no traffic yet", statusCode: StatusCodes.Status503ServiceUnavailable)
            )
            .AllowAnonymous();
}
