using CraneMonitor.Ingest.Journal;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Presets;

namespace CraneMonitor.Ingest.Messages;

/// <param name="Reason">Why the latest of its quarantined messages is there, unless it only lacked a mapping.</param>
public sealed record HeardTopic(
    string Topic,
    long ArrivedAt,
    string Sender,
    int Quarantined = 0,
    string? Reason = null
);

/// <summary>A tag's latest value on one topic.</summary>
/// <param name="Key">The same for every value of this tag from this source.</param>
public sealed record HeardTag(string Key, string Topic, TagValue Latest);

/// <param name="Payload">The beginning of the latest message, as text.</param>
/// <param name="Problem">Why the preset cannot read that message.</param>
public sealed record HeardTags(IReadOnlyList<HeardTag> Tags, string? Payload, string? Problem);

/// <summary>What gateways send outside <c>cranes/</c>: the latest messages, or those in quarantine where none has come since the start.</summary>
public sealed class TopicSurvey
{
    private const int BytesShown = 2000;

    private readonly RecentMessages _recent;
    private readonly SharedTail _tail;
    private readonly Quarantine _quarantine;
    private readonly MappingCatalog _mappings;

    internal TopicSurvey(RecentMessages recent, SharedTail tail, Quarantine quarantine, MappingCatalog mappings) =>
        (_recent, _tail, _quarantine, _mappings) = (recent, tail, quarantine, mappings);

    public async Task<IReadOnlyList<HeardTopic>> TopicsAsync(CancellationToken cancel = default)
    {
        await _tail.CatchUpAsync(cancel);
        var topics = (await _quarantine.MappableTopicsAsync(cancel)).ToDictionary(topic => topic.Topic);
        foreach (var (arrivedAt, topic, sender, _) in _recent.LatestOfEach())
        {
            topics[topic] = topics.TryGetValue(topic, out var held)
                ? held with
                {
                    ArrivedAt = Math.Max(arrivedAt, held.ArrivedAt),
                }
                : new(topic, arrivedAt, sender);
        }

        return [.. topics.Values.OrderBy(topic => topic.Topic, StringComparer.Ordinal)];
    }

    public async Task<string?> GuessPresetAsync(string topic, CancellationToken cancel = default) =>
        await MessagesAsync(topic, 0, cancel) is [.., var last] ? Preset.Guess(topic, last.Payload) : null;

    /// <summary>Reads the latest messages of those topics that the mapping takes, with its preset. No sample is stored.</summary>
    public async Task<HeardTags> TagsAsync(
        Mapping mapping,
        IEnumerable<HeardTopic> topics,
        CancellationToken cancel = default
    )
    {
        List<Message> messages = [];
        foreach (var topic in topics.Where(topic => mapping.FilterFor(topic.Topic) is not null))
        {
            messages.AddRange(await MessagesAsync(topic.Topic, topic.ArrivedAt, cancel));
        }

        Dictionary<string, HeardTag> tags = [];
        Message? last = null;
        string? problem = null;
        foreach (var message in messages.OrderBy(message => message.ArrivedAt))
        {
            var read = Preset.Read(
                mapping.Preset,
                message.Topic,
                message.Sender,
                message.ArrivedAt,
                message.Payload,
                _mappings.Directories,
                mapping.Paths
            );
            (last, problem) = (message, read.Problem);

            // A Sparkplug birth and its data are on two topics, and have the same tags.
            var source =
                mapping.Preset == Preset.Sparkplug
                    ? string.Join('/', message.Topic.Split('/').Where((_, level) => level != 2))
                    : message.Topic;
            foreach (var value in read.Values)
            {
                var key = string.Join('\0', value.Labels.Prepend(source).Prepend(value.Tag));
                if (!tags.TryGetValue(key, out var known) || known.Latest.Time <= value.Time)
                {
                    tags[key] = new(key, message.Topic, value);
                }
            }
        }

        var payload =
            last is null || mapping.Preset == Preset.Sparkplug
                ? null
                : System.Text.Encoding.UTF8.GetString(last.Payload, 0, Math.Min(last.Payload.Length, BytesShown));
        return new([.. tags.Values.OrderBy(tag => tag.Key, StringComparer.Ordinal)], payload, problem);
    }

    // Where another process takes the messages, the quarantine may have newer ones.
    private async Task<List<Message>> MessagesAsync(string topic, long heardAt, CancellationToken cancel)
    {
        if (_recent.Of(topic) is not [.., var last] || last.ArrivedAt < heardAt)
        {
            _recent.Add(await _quarantine.LatestAsync(topic, cancel));
        }

        return _recent.Of(topic);
    }
}
