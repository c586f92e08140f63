using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ingest;

/// <summary>How the ingest in this process is doing.</summary>
public sealed partial class IngestStatus(ILogger<IngestStatus> log)
{
    private long _waiting, _waitingBytes, _refusedAsTooLarge;
    private volatile bool _isReady;

    /// <summary>The broker in the process listens, or the subscription to the outside one stands. A store outage does not end it.</summary>
    public bool IsReady { get => _isReady; internal set => _isReady = value; }

    /// <summary>The port of the broker in the process, once it listens; null with an outside broker.</summary>
    public int? MqttPort { get; internal set; }

    /// <summary>Messages in the inbox.</summary>
    public long Waiting => Interlocked.Read(ref _waiting);

    public long WaitingBytes => Interlocked.Read(ref _waitingBytes);

    /// <summary>Packets past the size limit since the start. None was acknowledged.</summary>
    public long RefusedAsTooLarge => Interlocked.Read(ref _refusedAsTooLarge);

    public Outage Broker { get; } = new(log, "There is no connection to the MQTT broker.", "The MQTT broker is connected again.");

    public Outage MappedTopics { get; } = new(log, "The MQTT broker does not send a mapping's messages.", "The MQTT broker sends every mapping's messages again.");

    public Outage Sparkplug { get; } = new(log, "Sparkplug nodes cannot be told that we are online, or asked for births.", "Sparkplug nodes can be reached again.");

    public Outage Inbox { get; } = new(log, "The inbox cannot be written, so messages are not acknowledged.", "The inbox takes messages again.");

    public Outage Alerts { get; } = new(log, "Alerts cannot be raised, so messages wait in the inbox.", "Alerts are raised again.");

    public Outage Store { get; } = new(log, "Samples cannot be stored, and wait in the inbox.", "Samples are stored again.");

    /// <summary>What each present outage says.</summary>
    public IEnumerable<string> Problems => new[] { Broker, MappedTopics, Sparkplug, Inbox, Alerts, Store }.Select(outage => outage.Problem).OfType<string>();

    internal void AddWaiting(long messages, long bytes)
    {
        Interlocked.Add(ref _waitingBytes, bytes);
        Interlocked.Add(ref _waiting, messages);
    }

    internal void NoteTooLarge(System.Net.EndPoint sender)
    {
        // A gateway will try again and again.
        if (Interlocked.Increment(ref _refusedAsTooLarge) is var count && long.IsPow2(count))
        {
            LogTooLarge(sender, Payloads.PayloadLimits.Bytes >> 20, count);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Sender} sent a message over the limit of {MiB} MiB, which was refused unacknowledged ({Count} so far). Send it in parts.")]
    private partial void LogTooLarge(System.Net.EndPoint sender, int miB, long count);
}
