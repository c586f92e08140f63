using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Machines;
using Microsoft.AspNetCore.Http.HttpResults;
using static CraneMonitor.Host.Api.ApiRoutes;

namespace CraneMonitor.Host.Api;

internal sealed record MachineSummary(
    string Id,
    string Name,
    string? Site,
    string? Hall,
    Status Status,
    DateTimeOffset? LastSample,
    DoNotOperate? DoNotOperate,
    Retired? Retired
);

internal static class MachineRoutes
{
    public static void MapMachines(this IEndpointRouteBuilder api)
    {
        api.MapGet("/machines", ListAsync)
            .WithSummary("The machines in service, or the retired ones, with their status");

        var machine = api.MapMachine();
        machine.MapGet("/life", LifeAsync).WithSummary("The life document");
        machine.MapGet("/check", Check).WithSummary("The design check");
        machine
            .MapGet("/components/{group}/{name}/explanation", Explain)
            .WithSummary("How a component's figures are worked out");
        machine.MapGet("/use", UseAsync).WithSummary("Each motion's use by day");
        machine
            .MapGet("/motions/{motion}/history", HistoryAsync)
            .WithSummary("Load, position and brake over a range, with the peaks kept");
    }

    private static async Task<ItemList<MachineSummary>> ListAsync(
        bool? retired,
        LedgerReader ledger,
        CancellationToken cancel
    )
    {
        var views = retired == true ? ledger.RetiredAsync(cancel: cancel) : ledger.FleetAsync(cancel: cancel);
        return new([
            .. (await views).Select(view => new MachineSummary(
                view.Machine.Id,
                view.Machine.Name,
                view.Machine.Site,
                view.Machine.Hall,
                view.Life.Status,
                view.Life.LastSample,
                view.Life.DoNotOperate,
                view.Life.Retired
            )),
        ]);
    }

    private static async Task<LifeDocument> LifeAsync(string id, LedgerReader ledger, CancellationToken cancel) =>
        (await ledger.MachineAsync(id, cancel))!.Life;

    private static DesignReport Check(string id, MachineCatalog catalog) => DesignCheck.Of(catalog.Find(id)!.Machine);

    private static ComponentExplanation Explain(string id, string group, string name, MachineCatalog catalog) =>
        DesignCheck.Explain(catalog.Find(id)!.Machine.FindComponent($"{group}/{name}")!);

    private static async Task<ItemList<MotionUse>> UseAsync(
        string id,
        DateOnly? from,
        LedgerReader ledger,
        CancellationToken cancel
    ) => new(await ledger.UseByDayAsync((await ledger.MachineAsync(id, cancel))!, from ?? DateOnly.MinValue, cancel));

    private static async Task<Results<Ok<MotionHistory>, ProblemHttpResult>> HistoryAsync(
        string id,
        string motion,
        DateTimeOffset? from,
        DateTimeOffset? to,
        LedgerReader ledger,
        HistoryReader history,
        CancellationToken cancel
    )
    {
        var view = (await ledger.MachineAsync(id, cancel))!;
        var end = to ?? view.Life.AsOf!.Value;
        return view.Machine.FindMotion(motion) is { } found
            ? TypedResults.Ok(
                await history.ReadAsync(
                    view,
                    found,
                    from ?? (end > DateTimeOffset.UnixEpoch ? end.AddDays(-1) : end),
                    end,
                    cancel
                )
            )
            : NotFound($"There is no motion '{motion}' on the machine '{id}'.");
    }
}
