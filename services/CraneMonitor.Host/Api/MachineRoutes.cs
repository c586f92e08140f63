using CraneMonitor.Host.Commands;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Machines;
using Microsoft.AspNetCore.Http.HttpResults;

namespace CraneMonitor.Host.Api;

/// <summary>Every list in the API, and from the command line.</summary>
internal sealed record ItemList<T>(IReadOnlyList<T> Items);

internal sealed record MachineSummary(string Id, string Name, string? Site, string? Hall, Status Status, DateTimeOffset? LastSample, DoNotOperate? DoNotOperate);

internal static class MachineRoutes
{
    public static void MapMachines(this IEndpointRouteBuilder api)
    {
        api.MapGet("/machines", ListAsync);
        api.MapGet("/machines/{id}/life", LifeAsync);
        api.MapGet("/machines/{id}/check", Check);
        api.MapGet("/machines/{id}/components/{group}/{name}/explanation", Explain);
    }

    private static async Task<ItemList<MachineSummary>> ListAsync(LedgerReader ledger, CancellationToken cancel) =>
        new([.. (await ledger.FleetAsync(cancel: cancel)).Select(view =>
            new MachineSummary(view.Machine.Id, view.Machine.Name, view.Machine.Site, view.Machine.Hall, view.Life.Status, view.Life.LastSample, view.Life.DoNotOperate))]);

    private static async Task<Results<Ok<LifeDocument>, ProblemHttpResult>> LifeAsync(string id, LedgerReader ledger, MachineCatalog catalog, CancellationToken cancel) =>
        await ledger.MachineAsync(id, cancel) is { } view
            ? TypedResults.Ok(view.Life)
            : NotFound(catalog.NoSuchMachine(id).Message);

    private static Results<Ok<DesignReport>, ProblemHttpResult> Check(string id, MachineCatalog catalog) =>
        catalog.Find(id) is { } entry ? TypedResults.Ok(DesignCheck.Of(entry.Machine)) : NotFound(catalog.NoSuchMachine(id).Message);

    private static Results<Ok<ComponentExplanation>, ProblemHttpResult> Explain(string id, string group, string name, MachineCatalog catalog) =>
        catalog.Find(id)?.Machine.FindComponent($"{group}/{name}") is { } component
            ? TypedResults.Ok(DesignCheck.Explain(component))
            : NotFound($"There is no component '{group}/{name}' on a machine '{id}'.");

    private static ProblemHttpResult NotFound(string detail) => TypedResults.Problem(detail, statusCode: StatusCodes.Status404NotFound);
}
