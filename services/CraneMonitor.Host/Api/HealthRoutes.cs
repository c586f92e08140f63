using CraneMonitor.Ingest;

namespace CraneMonitor.Host.Api;

internal static class HealthRoutes
{
    public static void MapHealthReport(this WebApplication app) =>
        app.MapGet("/health", async (HealthReader health, CancellationToken cancel) =>
            {
                var report = await health.ReadAsync(cancel);
                return Results.Json(
                    report,
                    statusCode: report.Outages.Count == 0
                        ? StatusCodes.Status200OK
                        : StatusCodes.Status503ServiceUnavailable
                );
            })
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
