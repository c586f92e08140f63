using CraneMonitor.Dashboard.Fleet;
using CraneMonitor.Dashboard.Live;
using CraneMonitor.Dashboard.Machines;
using CraneMonitor.Dashboard.Parts;
using CraneMonitor.Dashboard.Shell;
using CraneMonitor.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using MudBlazor.Services;

namespace CraneMonitor.Dashboard;

public static class DashboardSetup
{
    /// <summary>Needs the storage and the ledger.</summary>
    /// <param name="machines">The folder of machine files, if it is not the one in the data folder.</param>
    public static IServiceCollection AddDashboard(this IServiceCollection services, DataFolder folder, string? machines = null)
    {
        services.AddRazorComponents().AddInteractiveServerComponents();
        services.AddMudServices();

        // The keys are as private as the database beside them, so the warning that they are not encrypted tells nobody anything.
        services.AddDataProtection().SetApplicationName("CraneMonitor").PersistKeysToFileSystem(new DirectoryInfo(Path.Combine(folder.Root, "keys")));
        services.AddLogging(logging => logging.AddFilter("Microsoft.AspNetCore.DataProtection.KeyManagement.XmlKeyManager", LogLevel.Error));

        // A browser that goes from the demo to the real plant must not bring a cookie that the other's keys made.
        services.AddAntiforgery(options => options.Cookie.Name = File.Exists(folder.SimulatedMark) ? "cranemonitor-demo-form" : "cranemonitor-form");
        services.AddSingleton(new MachineFilesFolder(Path.GetFullPath(machines ?? folder.Machines)));
        return services.AddSingleton<LiveFeed>().AddSingleton<FleetService>().AddSingleton<MachineService>().AddSingleton<PartService>();
    }

    /// <summary>Gives the pages' endpoints, for conventions such as a sign-in.</summary>
    public static IEndpointConventionBuilder MapDashboard(this WebApplication app)
    {
        app.UseStatusCodePagesWithReExecute("/not-found", createScopeForStatusCodePages: true);
        app.Use(async (context, next) =>
        {
            await next(context);
            if (context.Features.Get<IStatusCodePagesFeature>() is { } pages)
            {
                pages.Enabled &= context.Response.StatusCode == StatusCodes.Status404NotFound && WantsPage(context.Request);
            }
        });
        app.UseAntiforgery();
        app.MapStaticAssets();
        return app.MapRazorComponents<App>().AddInteractiveServerRenderMode();
    }

    private static bool WantsPage(HttpRequest request) => HttpMethods.IsGet(request.Method) && request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal);
}
