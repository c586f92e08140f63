using CraneMonitor.Access;
using CraneMonitor.Access.Web;
using CraneMonitor.Dashboard.Setup;
using CraneMonitor.Life;
using CraneMonitor.Storage.Machines;
using Microsoft.AspNetCore.Http.HttpResults;

namespace CraneMonitor.Host.Api;

internal sealed record Definition(string Machine, int Revision, string Yaml);

/// <param name="BasedOn">The revision that the text was made from; 0 for a new machine.</param>
internal sealed record DefinitionChange(string? Yaml, int BasedOn = 0);

internal static class DefinitionRoutes
{
    public static void MapDefinitions(this IEndpointRouteBuilder api)
    {
        api.MapGet("/machines/{id}/definition", ReadAsync).WithSummary("The machine file in force, or an earlier revision");
        api.MapPut("/machines/{id}/definition", SaveAsync).Requires(Permission.EditMachines).WithSummary("Adds a machine, or saves a new revision")
            .ProducesProblem(StatusCodes.Status400BadRequest).ProducesProblem(StatusCodes.Status409Conflict);
        api.MapGet("/machines/{id}/revisions", ListAsync).WithSummary("Who saved each revision and when, newest first");
    }

    private static async Task<Results<Ok<Definition>, ProblemHttpResult>> ReadAsync(string id, int? revision, MachineEditor editor, CancellationToken cancel) =>
        await editor.RevisionAsync(id, revision, cancel) is { } found
            ? TypedResults.Ok(new Definition(id, found.Number, found.Yaml))
            : MachineRoutes.NotFound(revision is null ? $"There is no machine '{id}'." : $"There is no revision {revision} of a machine '{id}'.");

    private static async Task<Results<Ok<ItemList<RevisionInfo>>, ProblemHttpResult>> ListAsync(string id, MachineEditor editor, CancellationToken cancel) =>
        await editor.RevisionsAsync(id, cancel) is { Count: > 0 } revisions ? TypedResults.Ok(new ItemList<RevisionInfo>(revisions)) : MachineRoutes.NotFound($"There is no machine '{id}'.");

    private static async Task<Results<Ok<Definition>, ProblemHttpResult>> SaveAsync(string id, DefinitionChange change, Actor actor, MachineEditor editor, CancellationToken cancel)
    {
        try
        {
            var saved = await editor.SaveAsync(actor, id, change.Yaml ?? throw new InputException("Give the machine file's text as 'yaml'."), change.BasedOn, cancel);
            return TypedResults.Ok(new Definition(id, saved.Revision.Number, saved.Revision.Yaml));
        }
        catch (InputException refusal)
        {
            return TypedResults.Problem(refusal.Message, statusCode: refusal is StaleRevisionException ? StatusCodes.Status409Conflict : StatusCodes.Status400BadRequest);
        }
    }
}
