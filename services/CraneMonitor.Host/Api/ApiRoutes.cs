using CraneMonitor.Access;
using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Life;
using CraneMonitor.Storage.Machines;
using Microsoft.AspNetCore.Http.HttpResults;

namespace CraneMonitor.Host.Api;

/// <summary>Every list in the API, and from the command line.</summary>
internal sealed record ItemList<T>(IReadOnlyList<T> Items);

/// <summary>The routes under <c>/api/v1</c>, and how all of them refuse.</summary>
internal static class ApiRoutes
{
    public static void MapApi(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("").AddEndpointFilter(RefuseBadInputAsync);
        var api = routes.MapGroup("/api/v1");
        api.MapMachines();
        api.MapDefinitions();
        api.MapRetirements();
        api.MapAlerts();
        api.MapMaintenance();
        api.MapReports();

        // The API takes only tokens, so browsers and calendars download from routes of their own.
        var downloads = routes.MapGroup("").ExcludeFromDescription();
        downloads.MapPlannerFiles();
        downloads.MapReportFile();
    }

    /// <summary>Routes that answer 404 unless the machine is known, and also its component where they have <c>{group}/{name}</c>.</summary>
    public static RouteGroupBuilder MapMachine(this IEndpointRouteBuilder api) =>
        api.MapGroup("/machines/{id}")
            .AddEndpointFilter(
                async (call, next) =>
                {
                    var (route, catalog) = (
                        call.HttpContext.Request.RouteValues,
                        call.HttpContext.RequestServices.GetRequiredService<MachineCatalog>()
                    );
                    var (id, component) = (
                        (string)route["id"]!,
                        route["group"] is string group ? $"{group}/{route["name"]}" : null
                    );
                    return catalog.Find(id) is not { } entry ? NotFound(catalog.NoSuchMachine(id).Message)
                        : component is not null && entry.Machine.FindComponent(component) is null
                            ? NotFound($"There is no component '{component}' on the machine '{id}'.")
                        : await next(call);
                }
            );

    public static ProblemHttpResult NotFound(string detail) =>
        TypedResults.Problem(detail, statusCode: StatusCodes.Status404NotFound);

    private static async ValueTask<object?> RefuseBadInputAsync(
        EndpointFilterInvocationContext call,
        EndpointFilterDelegate next
    )
    {
        try
        {
            // The framework has set this if it could not bind a parameter, and would answer with no cause.
            return call.HttpContext.Response.StatusCode == StatusCodes.Status400BadRequest
                ? throw new InputException(
                    $"A value in '{call.HttpContext.Request.QueryString}' cannot be read. Give numbers in digits, days as 2026-03-31 and times as 2026-03-31T06:00:00Z."
                )
                : await next(call);
        }
        catch (InputException refusal)
        {
            return TypedResults.Problem(
                refusal.Message,
                statusCode: refusal switch
                {
                    AccessDeniedException => StatusCodes.Status403Forbidden,
                    StaleRevisionException or UnseenAlertsException => StatusCodes.Status409Conflict,
                    _ => StatusCodes.Status400BadRequest,
                }
            );
        }
    }
}
