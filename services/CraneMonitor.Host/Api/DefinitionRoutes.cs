using CraneMonitor.Access;
using CraneMonitor.Access.Web;
using CraneMonitor.Dashboard.Setup;
using CraneMonitor.Life.MachineFiles;
using Microsoft.AspNetCore.Http.HttpResults;
using static CraneMonitor.Host.Api.ApiRoutes;

namespace CraneMonitor.Host.Api;

internal sealed record Definition(string Machine, int Revision, string Yaml);

/// <param name="BasedOn">The revision that the text was made from; 0 for a new machine.</param>
internal sealed record DefinitionChange(string Yaml, int BasedOn = 0);

internal static class DefinitionRoutes
{
    public static void MapDefinitions(this IEndpointRouteBuilder api)
    {
        api.MapGet("/machines/{id}/definition", ReadAsync)
            .WithSummary("The machine file in force, or an earlier revision");
        api.MapPut("/machines/{id}/definition", SaveAsync)
            .Requires(Permission.EditMachines)
            .WithSummary("Adds a machine, or saves a new revision")
            .Accepts<DefinitionChange>("application/json", "*/*")
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status409Conflict);
        api.MapGet("/machines/{id}/revisions", ListAsync).WithSummary("Who saved each revision and when, newest first");
    }

    private static async Task<Results<Ok<Definition>, ProblemHttpResult>> ReadAsync(
        string id,
        int? revision,
        MachineEditor editor,
        CancellationToken cancel
    ) =>
        await editor.RevisionAsync(id, revision, cancel) is { } found
            ? TypedResults.Ok(new Definition(id, found.Number, found.Yaml))
            : NotFound(
                revision is null
                    ? $"There is no machine '{id}'."
                    : $"There is no revision {revision} of a machine '{id}'."
            );

    private static async Task<Results<Ok<ItemList<RevisionInfo>>, ProblemHttpResult>> ListAsync(
        string id,
        MachineEditor editor,
        CancellationToken cancel
    ) =>
        await editor.RevisionsAsync(id, cancel) is { Count: > 0 } revisions
            ? TypedResults.Ok(new ItemList<RevisionInfo>(revisions))
            : NotFound($"There is no machine '{id}'.");

    private static async Task<Definition> SaveAsync(
        string id,
        Actor actor,
        HttpRequest request,
        MachineEditor editor,
        CancellationToken cancel
    )
    {
        // Escapes make the text longer.
        var change = await JsonBody.ReadAsync<DefinitionChange>(
            request,
            """Send the machine file's text as {"yaml"}, and the revision in force as "based_on".""",
            4 * MachineFile.MaxBytes
        );
        var saved = await editor.SaveAsync(actor, id, change.Yaml, change.BasedOn, cancel);
        return new(id, saved.Revision.Number, saved.Revision.Yaml);
    }
}
