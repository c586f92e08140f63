using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Presets;

namespace CraneMonitor.Ingest.Sparkplug;

/// <summary>
/// One edge node's session. It is in step from a birth until anything suggests that a change was missed, and only then does its
/// silence mean that nothing has changed. Each <c>now</c> is time since our start, which a change of our clock does not move.
/// </summary>
internal sealed class EdgeNode(NodeId id)
{
    public static readonly TimeSpan AskEvery = TimeSpan.FromSeconds(5);

    /// <summary>A node that leaves without a death, or whose death is lost, is found out by asking it for a birth.</summary>
    public static readonly TimeSpan ProbeAfter = TimeSpan.FromMinutes(5);

    public static readonly TimeSpan AnswerWithin = TimeSpan.FromSeconds(30);

    private const int MostDevices = 1000;
    private const long ClockSlackMs = 30_000;

    private readonly Dictionary<string, Source> _sources = [];
    private IReadOnlyList<MappingEntry>? _mappings;
    private long _newestMapping;
    private object? _birthNumber;
    private ulong? _sequence;
    private long _clockAtOurStart;
    private bool _isInStep;
    private TimeSpan _heardAt;
    private TimeSpan _mayAskAt;

    public NodeId Id => id;

    /// <summary>On the broker in the process, what it last spoke through.</summary>
    public object? Connection { get; set; }

    public bool IsDead { get; private set; }

    /// <summary>The node and the devices that are known to be there, with all their changes received.</summary>
    public IEnumerable<Source> Live(TimeSpan now) =>
        _isInStep && now - _heardAt < ProbeAfter + AnswerWithin ? _sources.Values : [];

    /// <summary>What its own clock shows. Its samples are dated by that, so its heartbeats must be.</summary>
    public long ClockAt(TimeSpan now) => _clockAtOurStart + (long)now.TotalMilliseconds;

    /// <param name="payload">Null if it could not be read.</param>
    /// <param name="arrivedAt">By our clock, for a payload with no time.</param>
    public void Take(SparkplugTopic topic, SparkplugPayload? payload, long arrivedAt, TimeSpan now)
    {
        if (topic.Kind == "NDEATH")
        {
            // The will of an earlier connection can come after the next birth. A death that cannot be told apart counts.
            IsDead |= _birthNumber is null || BirthNumber(payload) is not { } number || number.Equals(_birthNumber);
            _isInStep &= !IsDead;
            return;
        }

        (IsDead, _heardAt) = (false, now);
        if (payload is null)
        {
            _isInStep = false;
            return;
        }

        var clock = (payload.Time ?? arrivedAt) - (long)now.TotalMilliseconds;
        if (topic.Kind == "NBIRTH")
        {
            _sources.Clear();
            (_isInStep, _birthNumber, _sequence, _clockAtOurStart) = (true, BirthNumber(payload), null, clock);
        }

        _isInStep &= _sequence is null || payload.Sequence is null || payload.Sequence == (_sequence + 1) % 256;
        _sequence = payload.Sequence;
        var device = topic.Device ?? "";
        if (topic.Kind == "DDEATH")
        {
            _sources.Remove(device);
        }
        else if (topic.IsBirth && (_sources.Count <= MostDevices || _sources.ContainsKey(device)))
        {
            _sources[device] = new Source(topic, payload) { QuietSince = now };
        }
        else if (!_sources.TryGetValue(device, out var source) || !source.CanRead(payload))
        {
            _isInStep = false;
        }
        else if (!payload.Metrics.Exists(metric => metric.IsHistorical))
        {
            // Either its clock was set back or this is an old value, and only a birth tells which.
            _isInStep &= clock > _clockAtOurStart - ClockSlackMs;
            (_clockAtOurStart, source.QuietSince) = (clock, now);
        }
    }

    /// <summary>A new mapping needs the present values, which only a birth brings.</summary>
    public void Follow(IReadOnlyList<MappingEntry> mappings)
    {
        if (!ReferenceEquals(mappings, _mappings))
        {
            var newest = mappings
                .Where(entry => NodeFilter.Of(entry.Mapping).Any(filter => filter.Matches(id)))
                .Max(entry => (long?)entry.Revision.Id)
                ?? 0;
            _isInStep &= newest <= _newestMapping;
            (_mappings, _newestMapping) = (mappings, newest);
        }
    }

    /// <summary>Whether to ask for a birth now. A node that no mapping is about is left alone, and one that does not answer is asked seldom.</summary>
    public bool TakeTurnToAsk(TimeSpan now)
    {
        var quiet = now - _heardAt;
        var wait = quiet < AnswerWithin || Live(now).Any() ? TimeSpan.Zero : ProbeAfter;
        if (
            IsDead
            || _newestMapping == 0
            || (_isInStep && quiet < ProbeAfter)
            || (_mayAskAt > TimeSpan.Zero && now < _mayAskAt + wait)
        )
        {
            return false;
        }

        _mayAskAt = now + AskEvery;
        return true;
    }

    private static object? BirthNumber(SparkplugPayload? payload) =>
        payload?.Metrics.Find(metric => metric.Name == "bdSeq")?.Value;
}
