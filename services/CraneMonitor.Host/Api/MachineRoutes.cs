using CraneMonitor.Host.Commands;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life;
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
        api.MapGet("/machines", ListAsync).WithSummary("Every machine, with its status");
        api.MapGet("/machines/{id}/life", LifeAsync).WithSummary("The life document");
        api.MapGet("/machines/{id}/check", Check).WithSummary("The design check");
        api.MapGet("/machines/{id}/components/{group}/{name}/explanation", Explain).WithSummary("How a component's figures are worked out");
        api.MapGet("/machines/{id}/use", UseAsync).WithSummary("Each motion's use by day");
        api.MapGet("/machines/{id}/motions/{motion}/history", HistoryAsync).WithSummary("Load, position and brake over a range, with the peaks kept");
        api.MapDefinitions();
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

    private static async Task<Results<Ok<ItemList<MotionUse>>, ProblemHttpResult>> UseAsync(string id, DateOnly? from, LedgerReader ledger, MachineCatalog catalog, CancellationToken cancel) =>
        await ledger.MachineAsync(id, cancel) is { } view
            ? TypedResults.Ok(new ItemList<MotionUse>(await ledger.UseByDayAsync(view, from ?? DateOnly.MinValue, cancel)))
            : NotFound(catalog.NoSuchMachine(id).Message);

    private static async Task<Results<Ok<MotionHistory>, ProblemHttpResult>> HistoryAsync(
        string id, string motion, DateTimeOffset? from, DateTimeOffset? to, LedgerReader ledger, HistoryReader history, CancellationToken cancel)
    {
        if (await ledger.MachineAsync(id, cancel) is not { } view || view.Machine.FindMotion(motion) is not { } found)
        {
            return NotFound($"There is no motion '{motion}' on a machine '{id}'.");
        }

        try
        {
            var end = to ?? view.Life.AsOf!.Value;
            return TypedResults.Ok(await history.ReadAsync(view, found, from ?? (end > DateTimeOffset.UnixEpoch ? end.AddDays(-1) : end), end, cancel));
        }
        catch (InputException refusal)
        {
            return TypedResults.Problem(refusal.Message, statusCode: StatusCodes.Status400BadRequest);
        }
    }

    internal static ProblemHttpResult NotFound(string detail) => TypedResults.Problem(detail, statusCode: StatusCodes.Status404NotFound);
}
