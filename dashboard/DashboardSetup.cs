using CraneMonitor.Access.Web;
using CraneMonitor.Dashboard.Account;
using CraneMonitor.Dashboard.Commissioning;
using CraneMonitor.Dashboard.Fleet;
using CraneMonitor.Dashboard.Imports;
using CraneMonitor.Dashboard.Live;
using CraneMonitor.Dashboard.Machines;
using CraneMonitor.Dashboard.Operations;
using CraneMonitor.Dashboard.Parts;
using CraneMonitor.Dashboard.Setup;
using CraneMonitor.Dashboard.Shell;
using CraneMonitor.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using MudBlazor.Services;

namespace CraneMonitor.Dashboard;

public static class DashboardSetup
{
    /// <summary>Needs the storage, access and the ledger.</summary>
    /// <param name="machines">The folder of machine files, if it is not the one in the data folder.</param>
    public static IServiceCollection AddDashboard(
        this IServiceCollection services,
        DataFolder folder,
        string? machines = null
    )
    {
        // The editor sends a whole machine file, twice over and escaped, in one message.
        services
            .AddRazorComponents()
            .AddInteractiveServerComponents()
            .AddHubOptions(hub => hub.MaximumReceiveMessageSize = 4 * Life.MachineFiles.MachineFile.MaxBytes);
        services
            .AddSingleton<MachineEditor>()
            .AddSingleton<PublishCommand>()
            .AddSingleton<SystemService>()
            .AddSingleton<WrongFiles>();
        services.AddMudServices().AddSingleton<ImportDrafts>().AddSingleton<CommissioningService>();
        services
            .AddWebAccess(folder)
            .AddCascadingAuthenticationState()
            .AddScoped<AuthenticationStateProvider, SignInWatch>();
        services.AddSingleton(new MachineFilesFolder(Path.GetFullPath(machines ?? folder.Machines)));
        return services
            .AddSingleton<LiveFeed>()
            .AddSingleton<FleetService>()
            .AddSingleton<MachineService>()
            .AddSingleton<PartService>();
    }

    /// <summary>Also puts every route of the application behind a sign-in, unless it allows anonymous use.</summary>
    public static void MapDashboard(this WebApplication app)
    {
        app.UseStatusCodePagesWithReExecute("/not-found", createScopeForStatusCodePages: true);
        app.Use(
            async (context, next) =>
            {
                await next(context);
                if (context.Features.Get<IStatusCodePagesFeature>() is { } pages)
                {
                    pages.Enabled &=
                        context.Response.StatusCode == StatusCodes.Status404NotFound && WantsPage(context.Request);
                }
            }
        );
        app.UseWebAccess();
        app.UseAntiforgery();
        app.MapStaticAssets().AllowAnonymous();
        app.MapRazorComponents<App>().AddInteractiveServerRenderMode();
    }

    private static bool WantsPage(HttpRequest request) =>
        HttpMethods.IsGet(request.Method)
        && request.Headers.Accept.ToString().Contains("text/html", StringComparison.Ordinal);
}
