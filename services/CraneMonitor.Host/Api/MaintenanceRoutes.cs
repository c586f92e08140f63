using System.Globalization;
using CraneMonitor.Access;
using CraneMonitor.Access.Web;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Planning;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using Microsoft.AspNetCore.Http.HttpResults;
using static CraneMonitor.Host.Api.ApiRoutes;

namespace CraneMonitor.Host.Api;

internal sealed record RecordRequest(
    Work Work,
    string? Subject = null,
    DateTimeOffset? At = null,
    string? DoneBy = null,
    string? Note = null
);

internal sealed record UndoRequest(string? Reason = null);

internal sealed record InspectionRequest(string Name, int EveryDays, DateOnly FirstDue, string? Subject = null);

internal static class MaintenanceRoutes
{
    private const string RecordShape =
        "Send {\"subject\", \"work\": {\"kind\", ...}}, where the kind is replacement, overhaul, rope-shortened, "
        + "rope-turned, prior-use, inspection, unobserved-use or calibration; or, with a \"note\" that gives the "
        + "reason, leave-out, clock-shift, standstill or light-duty (each with \"from\" and \"to\") or doubt-checked.";

    public static void MapMaintenance(this IEndpointRouteBuilder root)
    {
        var api = root.MapGroup("").WithTags("Maintenance").AddEndpointFilter(RequireRecorder);
        var one = api.MapMachine();
        one.MapGet(
                "/maintenance",
                async (string id, string? subject, MaintenanceReader reader, CancellationToken cancel) =>
                    new ItemList<RecordView>(await reader.RecordsAsync(id, subject, cancel))
            )
            .WithName("ListRecords")
            .WithSummary("A machine's maintenance records, newest first, undone ones too");
        one.MapPost("/maintenance", RecordAsync)
            .Accepts<RecordRequest>("application/json", "*/*")
            .WithName("AddRecord")
            .WithSummary("Record work that was done, or a correction of the data with its reason as the note");
        api.MapPost("/maintenance/{record:long}/undo", UndoAsync)
            .Requires(Permission.RecordMaintenance)
            .WithName("UndoRecord")
            .WithSummary("Undo a record, with an optional {\"reason\"}");
        one.MapGet("/inspections", async (string id, MaintenanceReader reader, CancellationToken cancel) =>
                new ItemList<InspectionDue>(await reader.InspectionsAsync(id, cancel))
            )
            .WithName("ListInspections")
            .WithSummary("A machine's recurring inspections, soonest first");
        one.MapPost("/inspections", PlanAsync)
            .Accepts<InspectionRequest>("application/json", "*/*")
            .WithName("AddInspection")
            .WithSummary("Add a recurring inspection");
        api.MapDelete("/inspections/{plan:long}", EndPlanAsync)
            .WithName("EndInspection")
            .WithSummary("End a recurring inspection");
        api.MapGet(
                "/planner",
                (string? months, string? site, string? machine, WorkPlanner planner, CancellationToken cancel) =>
                    planner.ReadAsync(Filter(months, site, machine), cancel)
            )
            .WithName("GetPlanner")
            .WithSummary("What falls due, or must be ordered, in the coming months");

        var part = one.MapGroup("/components/{group}/{name}");
        part.MapGet(
                "/installations",
                async (string id, string group, string name, MaintenanceReader reader, CancellationToken cancel) =>
                    new ItemList<Installation>(await reader.InstallationsAsync(id, $"{group}/{name}", cancel))
            )
            .WithName("ListInstallations")
            .WithSummary("Each part that has been in this place, oldest first");
        part.MapGet("/history", HistoryAsync)
            .WithName("GetComponentHistory")
            .WithSummary("Consumed life at the end of each day");
        part.MapGet("/rope-map", RopeMapAsync).WithName("GetRopeMap").WithSummary("Damage along a rope");
    }

    public static void MapPlannerFiles(this IEndpointRouteBuilder files)
    {
        files
            .MapGet(
                "/planner/parts.csv",
                async (string? months, string? site, string? machine, WorkPlanner planner, CancellationToken cancel) =>
                    TypedResults.File(
                        PartsList.Csv(await planner.ReadAsync(Filter(months, site, machine), cancel)),
                        "text/csv; charset=utf-8",
                        "parts.csv"
                    )
            )
            .Requires(Permission.Reports);
        files.MapGet("/calendar/{secret}.ics", CalendarAsync).AllowAnonymous();
    }

    private static async Task<Created<RecordView>> RecordAsync(
        string id,
        Actor actor,
        HttpRequest request,
        MaintenanceBook book,
        CancellationToken cancel
    )
    {
        var body = await JsonBody.ReadAsync<RecordRequest>(request, RecordShape);
        return TypedResults.Created(
            (string?)null,
            await book.RecordAsync(actor, id, new(body.Subject, body.Work, body.At, body.DoneBy, body.Note), cancel)
        );
    }

    private static async Task<RecordView> UndoAsync(
        long record,
        Actor actor,
        HttpRequest request,
        MaintenanceBook book,
        CancellationToken cancel
    ) =>
        await book.UndoAsync(
            actor,
            record,
            (await JsonBody.ReadAsync<UndoRequest>(request, "Send {\"reason\"}, or nothing.")).Reason,
            cancel
        );

    private static async Task<Created<InspectionDue>> PlanAsync(
        string id,
        Actor actor,
        HttpRequest request,
        MaintenanceBook book,
        CancellationToken cancel
    )
    {
        var body = await JsonBody.ReadAsync<InspectionRequest>(
            request,
            "Send {\"name\", \"every_days\", \"first_due\"}, and a \"subject\" for a part."
        );
        var plan = await book.PlanAsync(actor, id, body.Subject, body.Name, body.EveryDays, body.FirstDue, cancel);
        return TypedResults.Created(
            (string?)null,
            new InspectionDue(plan.Id, plan.Machine, plan.Subject, plan.Name, plan.EveryDays, null, plan.FirstDue)
        );
    }

    private static async Task<NoContent> EndPlanAsync(
        long plan,
        Actor actor,
        MaintenanceBook book,
        CancellationToken cancel
    )
    {
        await book.EndPlanAsync(actor, plan, cancel);
        return TypedResults.NoContent();
    }

    private static async Task<ItemList<LifePoint>> HistoryAsync(
        string id,
        string group,
        string name,
        LedgerReader ledger,
        CancellationToken cancel
    )
    {
        var view = (await ledger.MachineAsync(id, cancel))!;
        var current = view.Machine.CurrentId($"{group}/{name}");
        return new(await ledger.HistoryAsync(view, view.Life.Components.First(part => part.Id == current), cancel));
    }

    private static async Task<Results<Ok<RopeMap>, ProblemHttpResult>> RopeMapAsync(
        string id,
        string group,
        string name,
        LedgerReader ledger,
        CancellationToken cancel
    ) =>
        await ledger.RopeMapAsync(id, $"{group}/{name}", cancel) is { } map
            ? TypedResults.Ok(map)
            : NotFound($"'{group}/{name}' is not a rope, or has not been seen running.");

    private static async Task<IResult> CalendarAsync(
        string secret,
        string? site,
        string? machine,
        CalendarLinks links,
        WorkPlanner planner,
        TimeProvider clock,
        CancellationToken cancel
    ) =>
        await links.OpensAsync(secret, cancel)
            ? TypedResults.Text(
                PlanCalendar.Write(await planner.ReadAsync(Filter("12", site, machine), cancel), clock.GetUtcNow()),
                "text/calendar; charset=utf-8"
            )
            : NotFound("This calendar link is wrong, or has been revoked. Make a new one in the planner.");

    private static PlanFilter Filter(string? months, string? site, string? machine) =>
        new(
            months is null ? PlanFilter.UsualMonths
                : int.TryParse(months, CultureInfo.InvariantCulture, out var count) ? count
                : throw new InputException("Give 'months' as a whole number."),
            string.IsNullOrEmpty(site) ? null : site,
            string.IsNullOrEmpty(machine) ? null : machine
        );

    // Ahead of the machine's look-up and of the body, so that the answers come in the order 403, 404, 400.
    private static ValueTask<object?> RequireRecorder(EndpointFilterInvocationContext call, EndpointFilterDelegate next)
    {
        if (
            !HttpMethods.IsGet(call.HttpContext.Request.Method)
            && Actor.Of(call.HttpContext.User) is var actor
            && !actor.Can(Permission.SignOffSafety)
        )
        {
            actor.Require(Permission.RecordMaintenance);
        }

        return next(call);
    }
}
