using CraneMonitor.Access;
using CraneMonitor.Access.Web;
using CraneMonitor.Alerts.LifeCycle;
using Microsoft.AspNetCore.Http.HttpResults;

namespace CraneMonitor.Host.Api;

/// <param name="EndsAlerts">The ids of the open condition alerts, which end with the retirement.</param>
internal sealed record RetireRequest(string? Reason = null, long[]? EndsAlerts = null);

internal sealed record BringBackRequest(string? Reason = null);

internal static class RetirementRoutes
{
    public static void MapRetirements(this IEndpointRouteBuilder api)
    {
        var machine = api.MapMachine();
        machine.MapGet("/retirements", ListAsync).WithSummary("Each time that it was retired, oldest first");
        machine
            .MapPost("/retire", RetireAsync)
            .Requires(Permission.EditMachines)
            .WithSummary("Takes it out of the fleet, the planner and the alert rules")
            .Accepts<RetireRequest>("application/json", "*/*")
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status409Conflict);
        machine
            .MapPost("/bring-back", BringBackAsync)
            .Requires(Permission.EditMachines)
            .WithSummary("Ends its retirement")
            .Accepts<BringBackRequest>("application/json", "*/*")
            .ProducesProblem(StatusCodes.Status400BadRequest);
    }

    private static async Task<ItemList<RetirementView>> ListAsync(
        string id,
        Retirements retirements,
        CancellationToken cancel
    ) => new(await retirements.ListAsync(id, cancel));

    private static async Task<NoContent> RetireAsync(
        string id,
        Actor actor,
        HttpRequest request,
        Retirements retirements,
        CancellationToken cancel
    )
    {
        const string shape = """Send {"reason"}, and the ids of the alerts that will end as "ends_alerts".""";
        var body = await JsonBody.ReadAsync<RetireRequest>(request, shape);
        try
        {
            await retirements.RetireAsync(actor, id, body.Reason, body.EndsAlerts ?? [], cancel);
        }
        catch (UnseenAlertsException refusal)
        {
            throw new UnseenAlertsException($"{refusal.Message} {shape}");
        }

        return TypedResults.NoContent();
    }

    private static async Task<NoContent> BringBackAsync(
        string id,
        Actor actor,
        HttpRequest request,
        Retirements retirements,
        CancellationToken cancel
    )
    {
        var body = await JsonBody.ReadAsync<BringBackRequest>(request, """Send {"reason"}.""");
        await retirements.BringBackAsync(actor, id, body.Reason, cancel);
        return TypedResults.NoContent();
    }
}
