using CraneMonitor.Access;
using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Dashboard.Live;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Life;

namespace CraneMonitor.Dashboard.Commissioning;

internal sealed class CommissioningService(
    LiveFeed feed,
    TopicSurvey survey,
    MappingCatalog mappings,
    Quarantine quarantine
)
{
    public Task<IReadOnlyList<HeardTopic>> TopicsAsync(Actor actor)
    {
        actor.Require(Permission.EditMachines);
        return feed.ShareAsync("topics", () => survey.TopicsAsync());
    }

    public Task<HeardTags> TagsAsync(Actor actor, MappingDraft draft)
    {
        actor.Require(Permission.EditMachines);
        var mapping = draft.Valid();
        return feed.ShareAsync(
            ("tags", mapping.Preset, mapping.Paths is null ? string.Join('\0', mapping.Topics) : draft.Yaml),
            async () => await survey.TagsAsync(mapping, await TopicsAsync(actor))
        );
    }

    /// <param name="basedOn">What the draft began from. Null for a new mapping.</param>
    public async Task SaveAsync(Actor actor, string name, MappingDraft draft, MappingEntry? basedOn)
    {
        actor.Require(Permission.EditMachines);
        draft.Valid();
        await mappings.RefreshAsync();
        if (
            mappings.All.FirstOrDefault(entry => entry.Mapping.Name == name) is { } present
            && present.Revision.Id != basedOn?.Revision.Id
        )
        {
            throw new InputException(
                basedOn is null
                    ? $"There is a mapping '{name}' already. Choose another name."
                    : $"{present.Revision.SavedBy} has saved '{name}' meanwhile. Copy your text, cancel, and open it again."
            );
        }

        await mappings.SaveAsync(actor, name, draft.Yaml);
    }

    public async Task<string> ReplayAsync(Actor actor, Mapping mapping)
    {
        actor.Require(Permission.EditMachines);
        var result = await quarantine.ReplayMappedAsync(actor.Name, mapping);
        return $"{Formats.Count(result.Stored, "message")} taken, {Formats.Count(result.StillQuarantined)} still in quarantine.";
    }
}
