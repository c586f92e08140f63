using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Ingest.Payloads;
using CraneMonitor.Ingest.Presets;
using CraneMonitor.Storage.Machines;
using Google.Protobuf;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using MQTTnet;

namespace CraneMonitor.Ingest.Sparkplug;

/// <summary>
/// Follows the edge nodes on either broker, and asks for births. A node sends only changes, so while it is known to be there
/// this writes its heartbeats to the inbox. Nothing here outlasts a broker connection.
/// </summary>
internal sealed partial class SparkplugHost(
    MqttSettings settings,
    MappingCatalog mappings,
    MachineCatalog machines,
    Inbox inbox,
    TimeProvider clock,
    ILogger<SparkplugHost> log
) : BackgroundService
{
    public static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(500);

    private const int MostNodes = 20_000;
    private const long LongestQuietMs = 30_000;

    private readonly Dictionary<NodeId, EdgeNode> _nodes = [];
    private readonly Lock _lock = new();
    private readonly long _started = clock.GetTimestamp();
    private bool _isOpen;

    public string StateTopic { get; } = HostMessages.StateTopic(settings.SparkplugHostId);

    /// <summary>The way out for commands, or null.</summary>
    public Func<MqttApplicationMessage, CancellationToken, Task>? Publisher { get; set; }

    /// <summary>The nodes whose messages an outside broker is sending us. The list is replaced when that changes.</summary>
    public IReadOnlyList<NodeFilter> Subscribed { get; private set; } = [];

    /// <summary>The data topics of the nodes and devices that are known to be there.</summary>
    public IReadOnlyList<string> LiveTopics
    {
        get
        {
            lock (_lock)
            {
                return [.. _nodes.Values.SelectMany(node => node.Live(Now)).Select(source => source.DataTopic)];
            }
        }
    }

    private TimeSpan Now => clock.GetElapsedTime(_started);

    /// <summary>Messages begin or cease to reach us. Either way, no earlier birth holds.</summary>
    public void Reset(bool isOpen)
    {
        lock (_lock)
        {
            _nodes.Clear();
            (_isOpen, Subscribed) = (isOpen, []);
        }
    }

    /// <summary>Forgets the nodes whose deaths we would no longer hear of.</summary>
    public void Subscribe(IReadOnlyList<NodeFilter> filters)
    {
        lock (_lock)
        {
            _nodes
                .Keys.Where(node => !filters.Any(filter => filter.Matches(node)))
                .ToList()
                .ForEach(node => _nodes.Remove(node));
            Subscribed = _isOpen ? filters : [];
        }
    }

    /// <summary>Give it every message, in the order of arrival.</summary>
    public void Observe(Message message, object? connection = null)
    {
        if (
            SparkplugTopic.Parse(message.Topic)
            is { } topic
                and (
                    { Kind: "NBIRTH" or "NDATA" or "NDEATH", Device: null }
                    or { Kind: "DBIRTH" or "DDATA" or "DDEATH", Device.Length: > 0 }
                )
        )
        {
            var payload = Read(message.Payload);
            lock (_lock)
            {
                if (Find(new NodeId(message.Sender, topic.Group, topic.Node)) is { } node)
                {
                    node.Take(topic, payload, message.ArrivedAt, Now);
                    node.Connection = topic.Kind == "NDEATH" ? node.Connection : connection;
                }
            }
        }
    }

    /// <summary>Has a node asked for a birth, unless it has been heard from.</summary>
    public void Expect(NodeId node)
    {
        lock (_lock)
        {
            Find(node);
        }
    }

    /// <summary>A client that takes its leave, or is replaced, has no will sent.</summary>
    public void Disconnected(object connection)
    {
        lock (_lock)
        {
            _nodes
                .Values.Where(node => ReferenceEquals(node.Connection, connection))
                .ToList()
                .ForEach(node => _nodes.Remove(node.Id));
        }
    }

    /// <summary>Sends the heartbeats and the commands that are due.</summary>
    public async Task TickAsync(CancellationToken cancel)
    {
        var (publish, time) = (Publisher, clock.GetUtcNow().ToUnixTimeMilliseconds());
        List<Task> sent;
        List<NodeId> toAsk;
        lock (_lock)
        {
            var (now, all) = (Now, mappings.All);
            _nodes.Values.Where(node => node.IsDead).ToList().ForEach(node => _nodes.Remove(node.Id));
            _nodes.Values.ToList().ForEach(node => node.Follow(all));
            toAsk =
            [
                .. _nodes.Values.Where(node => publish is not null && node.TakeTurnToAsk(now)).Select(node => node.Id),
            ];
            sent = Beat(all, now, time).ConvertAll(inbox.AppendAsync);
        }

        await Task.WhenAll(sent.Concat(toAsk.Select(node => publish!(HostMessages.Rebirth(node, time), cancel))));
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Tick, clock);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await TickAsync(stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                // The inbox and the connection report their own outages.
                LogUnsent(error);
            }
        }
    }

    private static SparkplugPayload? Read(byte[] payload)
    {
        try
        {
            return payload.Length > PayloadLimits.Bytes ? null : SparkplugPayload.Parse(payload);
        }
        catch (Exception error)
            when (error is InvalidProtocolBufferException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    private EdgeNode? Find(NodeId id)
    {
        if (!_nodes.TryGetValue(id, out var node) && _isOpen && _nodes.Count < MostNodes)
        {
            _nodes[id] = node = new EdgeNode(id);
        }

        node?.Follow(mappings.All);
        return node;
    }

    // A heartbeat is held back while any motion of its mappings has no live source: a node must not vouch for its dead device.
    private List<Message> Beat(IReadOnlyList<MappingEntry> all, TimeSpan now, long time)
    {
        var live = _nodes
            .Values.SelectMany(node => node.Live(now), (node, source) => (Node: node, Source: source))
            .ToList();
        live.ForEach(each => each.Source.Follow(all));
        var observed = live.SelectMany(each =>
                each.Source.Motions.Where(motion =>
                    motion.IsOwn && mappings.MayWrite(each.Node.Id.Sender, motion.Machine)
                )
            )
            .Select(motion => (motion.Machine, motion.Motion))
            .ToHashSet();
        List<Message> beats = [];
        foreach (var (node, source) in live.Where(each => each.Source.Motions.Any(motion => motion.IsOwn)))
        {
            var known = source
                .Motions.Select(motion =>
                    (
                        Key: (motion.Machine, motion.Motion),
                        machines.Find(motion.Machine)?.Machine.FindMotion(motion.Motion)?.Rules
                    )
                )
                .Where(motion => motion.Rules is not null)
                .ToList();
            if (
                known.Count > 0
                && known.TrueForAll(motion => observed.Contains(motion.Key))
                && (now - source.QuietSince).TotalMilliseconds
                    >= Math.Min(LongestQuietMs, known.Min(motion => motion.Rules!.GapMs) / 4)
            )
            {
                source.QuietSince = now;
                beats.Add(
                    new Message(time, source.DataTopic, node.Id.Sender, HostMessages.Heartbeat(node.ClockAt(now)))
                );
            }
        }

        return beats;
    }

    [LoggerMessage(LogLevel.Debug, "A Sparkplug heartbeat or command was not sent.")]
    private partial void LogUnsent(Exception error);
}
