using CraneMonitor.Access;
using CraneMonitor.Access.Web;
using CraneMonitor.Dashboard.Setup;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Storage;
using Microsoft.AspNetCore.Http.HttpResults;
using static CraneMonitor.Host.Api.ApiRoutes;

namespace CraneMonitor.Host.Api;

internal sealed record Definition(string Machine, int Revision, string Yaml);

/// <param name="BasedOn">The revision that the text was made from; 0 for a new machine.</param>
/// <param name="EffectiveFrom">The day or time of a modification. Null for a correction.</param>
internal sealed record DefinitionChange(
    string Yaml,
    int BasedOn = 0,
    string? EffectiveFrom = null,
    string? Reason = null
);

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
        api.MapPost("/machines/{id}/definition/preview", PreviewAsync)
            .Requires(Permission.EditMachines)
            .WithSummary("The figures and statuses that a revision would change. It stores nothing.")
            .Accepts<DefinitionChange>("application/json", "*/*")
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status409Conflict);
        api.MapGet("/machines/{id}/revisions", ListAsync)
            .WithSummary("Each revision with its author, date of modification, reason and changes, newest first");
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
        RevisionDesk desk,
        Plant plant,
        CancellationToken cancel
    )
    {
        var saved = await desk.SaveAsync(actor, await ReadProposalAsync(id, request, plant), cancel);
        return new(id, saved.Revision.Number, saved.Revision.Yaml);
    }

    private static async Task<RevisionChanges> PreviewAsync(
        string id,
        Actor actor,
        HttpRequest request,
        RevisionDesk desk,
        Plant plant,
        CancellationToken cancel
    )
    {
        var proposal = await ReadProposalAsync(id, request, plant);

        // A preview overwrites nothing, so it needs no revision to be based on.
        var basedOn = proposal.BasedOn == 0 ? null : proposal.BasedOn;
        return await desk.PreviewAsync(actor, proposal with { BasedOn = basedOn }, progress: null, cancel);
    }

    private static async Task<Proposal> ReadProposalAsync(string id, HttpRequest request, Plant plant)
    {
        // Escapes make the text longer.
        var change = await JsonBody.ReadAsync<DefinitionChange>(
            request,
            """Send the machine file's text as {"yaml"}, and the revision in force as "based_on". """
                + """A modification also has "effective_from", and any revision may have a "reason".""",
            4 * MachineFile.MaxBytes
        );
        var from = change.EffectiveFrom is { } text ? EffectiveDate.Parse(text).In(plant.Zone) : (long?)null;
        return new(id, change.Yaml, change.BasedOn, new(from, change.Reason));
    }
}
