using CraneMonitor.Access;
using CraneMonitor.Access.Web;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Reports.Issuing;
using CraneMonitor.Storage.Reports;
using static CraneMonitor.Host.Api.ApiRoutes;

namespace CraneMonitor.Host.Api;

internal static class ReportRoutes
{
    public static void MapReportFile(this IEndpointRouteBuilder routes) =>
        routes.MapGet("/reports/{id:long}/file", FileAsync).Requires(Permission.Reports);

    public static void MapReports(this IEndpointRouteBuilder root)
    {
        var api = root.MapGroup("").Requires(Permission.Reports);
        api.MapGet("/usage", (string? from, string? to, Actor actor, ReportDesk desk, CancellationToken cancel) =>
            desk.UsageAsync(actor, new(null, null, from, to), cancel: cancel)
        );
        api.MapMachine()
            .MapGet(
                "/usage",
                (string id, string? from, string? to, Actor actor, ReportDesk desk, CancellationToken cancel) =>
                    desk.UsageAsync(actor, new(null, id, from, to), byDay: true, cancel: cancel)
            );
        api.MapGet("/reports", async (long? before, Actor actor, ReportDesk desk, CancellationToken cancel) =>
            new ItemList<ReportInfo>(await desk.ListAsync(actor, before, cancel))
        );
        api.MapPost("/reports", OrderAsync);
        api.MapGet("/reports/{id:long}", async (long id, Actor actor, ReportDesk desk, CancellationToken cancel) =>
            await desk.FindAsync(actor, id, cancel) is { } report
                ? Results.Ok(report)
                : NotFound($"There is no report {id}.")
        );
        api.MapReportFile();
        api.MapGet("/monthly-reports", async (Actor actor, MonthlyMail mail, CancellationToken cancel) =>
            new ItemList<MonthlyRecipient>(await mail.ListAsync(actor, cancel))
        );
        api.MapPost(
            "/monthly-reports",
            async (Actor actor, HttpRequest request, MonthlyMail mail, CancellationToken cancel) =>
            {
                var body = await JsonBody.ReadAsync<NewRecipient>(
                    request,
                    """Send {"address"}, and a "machine" unless it is for the fleet."""
                );
                return await mail.AddAsync(actor, body.Address, body.Machine, cancel);
            }
        );
        api.MapDelete(
            "/monthly-reports/{id:long}",
            async (long id, Actor actor, MonthlyMail mail, CancellationToken cancel) =>
            {
                await mail.RemoveAsync(actor, id, cancel);
                return TypedResults.NoContent();
            }
        );
    }

    private static async Task<IResult> OrderAsync(
        Actor actor,
        HttpRequest request,
        ReportDesk desk,
        CancellationToken cancel
    )
    {
        var order = await JsonBody.ReadAsync<ReportOrder>(
            request,
            """Send {"format"}, which is pdf, xlsx, csv or zip, and any of "machine", "from", "to" and "lifts"."""
        );
        var report = await desk.OrderAsync(actor, order, cancel);
        return Results.Accepted($"/api/v1/reports/{report.Id}", report);
    }

    private static async Task<IResult> FileAsync(
        long id,
        Actor actor,
        HttpResponse response,
        ReportDesk desk,
        CancellationToken cancel
    )
    {
        var report = await desk.FindAsync(actor, id, cancel);
        if (report is not { State: ReportState.Done })
        {
            return NotFound(
                report is null
                    ? $"There is no report {id}."
                    : $"Report {id} has no file, because it is {ContractJson.NameOf(report.State)}."
            );
        }

        response.ContentLength = report.Bytes;
        return Results.Stream(body => desk.CopyAsync(actor, report, body, cancel), report.ContentType, report.FileName);
    }

    private sealed record NewRecipient(string? Address = null, string? Machine = null);
}
