using CraneMonitor.Ingest;

namespace CraneMonitor.Host.Api;

internal static class HealthRoutes
{
    public static void MapHealth(this WebApplication app) => app.MapGet("/health/ready", () =>
        app.Lifetime.ApplicationStarted.IsCancellationRequested && app.Services.GetService<IngestStatus>()?.IsReady != false
            ? Results.Text("ready")
            : Results.Text("MQTT takes no traffic yet", statusCode: StatusCodes.Status503ServiceUnavailable));
}
