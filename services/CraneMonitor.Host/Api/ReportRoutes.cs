using CraneMonitor.Access;
using CraneMonitor.Access.Web;
using CraneMonitor.Host.Commands;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Reports.Issuing;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Reports;

namespace CraneMonitor.Host.Api;

internal static class ReportRoutes
{
    public static void MapReports(this IEndpointRouteBuilder root)
    {
        // The API takes only tokens, so the dashboard downloads from a route of its own.
        root.MapGet("/reports/{id:long}/file", FileAsync).Requires(Permission.Reports);

        var api = root.MapGroup("/api/v1").Requires(Permission.Reports).AddEndpointFilter(AlertRoutes.RefuseBadInputAsync);
        api.MapGet("/usage", (string? from, string? to, Actor actor, ReportDesk desk, CancellationToken cancel) => desk.UsageAsync(actor, new(null, null, from, to), cancel: cancel));
        api.MapGet("/machines/{id}/usage", async (string id, string? from, string? to, Actor actor, ReportDesk desk, MachineCatalog catalog, CancellationToken cancel) =>
            catalog.Find(id) is null ? NotFound(catalog.NoSuchMachine(id).Message) : Results.Ok(await desk.UsageAsync(actor, new(null, id, from, to), byDay: true, cancel: cancel)));
        api.MapGet("/reports", async (long? before, Actor actor, ReportDesk desk, CancellationToken cancel) => new ItemList<ReportInfo>(await desk.ListAsync(actor, before, cancel)));
        api.MapPost("/reports", OrderAsync);
        api.MapGet("/reports/{id:long}", async (long id, Actor actor, ReportDesk desk, CancellationToken cancel) =>
            await desk.FindAsync(actor, id, cancel) is { } report ? Results.Ok(report) : NotFound($"There is no report {id}."));
        api.MapGet("/reports/{id:long}/file", FileAsync);
        api.MapGet("/monthly-reports", async (Actor actor, MonthlyMail mail, CancellationToken cancel) => new ItemList<MonthlyRecipient>(await mail.ListAsync(actor, cancel)));
        api.MapPost("/monthly-reports", async (Actor actor, HttpRequest request, MonthlyMail mail, CancellationToken cancel) =>
        {
            var body = await AlertRoutes.BodyAsync<NewRecipient>(request);
            return await mail.AddAsync(actor, body.Address, body.Machine, cancel);
        });
        api.MapDelete("/monthly-reports/{id:long}", async (long id, Actor actor, MonthlyMail mail, CancellationToken cancel) =>
        {
            await mail.RemoveAsync(actor, id, cancel);
            return TypedResults.NoContent();
        });
    }

    private static async Task<IResult> OrderAsync(Actor actor, HttpRequest request, ReportDesk desk, CancellationToken cancel)
    {
        var report = await desk.OrderAsync(actor, await AlertRoutes.BodyAsync<ReportOrder>(request), cancel);
        return Results.Accepted($"/api/v1/reports/{report.Id}", report);
    }

    private static async Task<IResult> FileAsync(long id, Actor actor, HttpResponse response, ReportDesk desk, CancellationToken cancel)
    {
        var report = await desk.FindAsync(actor, id, cancel);
        if (report is not { State: ReportState.Done })
        {
            return NotFound(report is null ? $"There is no report {id}." : $"Report {id} has no file, because it is {ContractJson.NameOf(report.State)}.");
        }

        response.ContentLength = report.Bytes;
        return Results.Stream(body => desk.CopyAsync(actor, report, body, cancel), report.ContentType, report.FileName);
    }

    private static IResult NotFound(string detail) => Results.Problem(detail, statusCode: StatusCodes.Status404NotFound);

    private sealed record NewRecipient(string? Address = null, string? Machine = null);
}
