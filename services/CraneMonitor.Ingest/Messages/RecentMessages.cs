namespace CraneMonitor.Ingest.Messages;

/// <summary>The latest messages of each topic that a mapping could take, in memory. When it is full, the topic that has been silent longest goes.</summary>
public sealed class RecentMessages
{
    internal const int MostTopics = 1000;
    internal const int MostPerTopic = 50;
    internal const int BytesPerTopic = 256 << 10;
    internal const int MostBytes = 32 << 20;

    private readonly Dictionary<string, LinkedListNode<List<Message>>> _byTopic = [];
    private readonly LinkedList<List<Message>> _bySilence = [];
    private long _bytes;

    internal void Add(IEnumerable<Message> messages)
    {
        foreach (
            var message in messages.Where(message =>
                !message.Topic.StartsWith("cranes/", StringComparison.Ordinal)
                && message.Payload.Length <= Payloads.PayloadLimits.Bytes
            )
        )
        {
            lock (_byTopic)
            {
                Add(message);
            }
        }
    }

    /// <summary>Oldest first.</summary>
    internal List<Message> Of(string topic)
    {
        lock (_byTopic)
        {
            return [.. _byTopic.GetValueOrDefault(topic)?.Value ?? []];
        }
    }

    internal List<Message> LatestOfEach()
    {
        lock (_byTopic)
        {
            return [.. _bySilence.Select(kept => kept[^1])];
        }
    }

    private void Add(Message message)
    {
        if (!_byTopic.TryGetValue(message.Topic, out var node))
        {
            _byTopic[message.Topic] = node = new([]);
        }
        else if (message.ArrivedAt < node.Value[^1].ArrivedAt)
        {
            // A replay must not pass for the present reading.
            return;
        }
        else
        {
            _bySilence.Remove(node);
        }

        var kept = node.Value;
        _bySilence.AddLast(node);
        kept.Add(message);
        _bytes += message.Payload.Length;
        while (kept.Count > MostPerTopic || (kept.Count > 1 && kept.Sum(each => each.Payload.Length) > BytesPerTopic))
        {
            _bytes -= kept[0].Payload.Length;
            kept.RemoveAt(0);
        }

        while (_byTopic.Count > MostTopics || _bytes > MostBytes)
        {
            var dropped = _bySilence.First!.Value;
            _bySilence.RemoveFirst();
            _byTopic.Remove(dropped[0].Topic);
            _bytes -= dropped.Sum(each => each.Payload.Length);
        }
    }
}
