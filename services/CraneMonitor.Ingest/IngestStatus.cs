using System.Diagnostics.Metrics;
using CraneMonitor.Ingest.Health;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ingest;

/// <summary>How the ingest in this process is doing.</summary>
public sealed partial class IngestStatus(ILogger<IngestStatus> log, IMeterFactory meters)
{
    public const string BrokerName = "broker";
    private const string MeterName = "CraneMonitor.Ingest";

    private long _waiting,
        _waitingBytes,
        _refusedAsTooLarge;
    private volatile bool _isReceiving,
        _isStandingBy;

    /// <summary>It receives, or another process does and this one stands by. A store outage does not end it.</summary>
    public bool IsReady => _isReceiving || _isStandingBy;

    /// <summary>The port of the broker in the process, once it listens; null with an outside broker.</summary>
    public int? MqttPort { get; internal set; }

    /// <summary>Messages in the inbox.</summary>
    public long Waiting => Interlocked.Read(ref _waiting);

    public long WaitingBytes => Interlocked.Read(ref _waitingBytes);

    /// <summary>Packets past the size limit since the start. None was acknowledged.</summary>
    public long RefusedAsTooLarge => Interlocked.Read(ref _refusedAsTooLarge);

    public Outage Broker { get; } =
        new(log, "There is no connection to the MQTT broker.", "The MQTT broker is connected again.");

    public Outage MappedTopics { get; } =
        new(
            log,
            "The MQTT broker does not send a mapping's messages.",
            "The MQTT broker sends every mapping's messages again."
        );

    public Outage Sparkplug { get; } =
        new(
            log,
            "Sparkplug nodes cannot be told that we are online, or asked for births.",
            "Sparkplug nodes can be reached again."
        );

    public Outage Inbox { get; } =
        new(log, "The inbox cannot be written, so messages are not acknowledged.", "The inbox takes messages again.");

    public Outage Alerts { get; } =
        new(log, "Alerts cannot be raised, so messages wait in the inbox.", "Alerts are raised again.");

    public Outage Store { get; } =
        new(log, "Samples cannot be stored, and wait in the inbox.", "Samples are stored again.");

    public Outage Sharing { get; } =
        new(
            log,
            "This process cannot take its shares of the inbox.",
            "This process has its shares of the inbox again."
        );

    /// <summary>The broker in the process listens, or the subscription to the outside one stands.</summary>
    internal bool IsReceiving
    {
        get => _isReceiving;
        set => _isReceiving = value;
    }

    internal bool IsStandingBy
    {
        get => _isStandingBy;
        set => _isStandingBy = value;
    }

    internal bool IsInboxShared { get; set; }

    internal int Shares { get; set; }

    internal Counter<long> Received { get; } =
        meters
            .Create(MeterName)
            .CreateCounter<long>("cranemonitor.messages.received", "{message}", "Messages written to the inbox.");

    internal Counter<long> Stored { get; } =
        meters
            .Create(MeterName)
            .CreateCounter<long>(
                "cranemonitor.samples.stored",
                "{sample}",
                "Samples moved from the inbox to the telemetry store."
            );

    internal Counter<long> Quarantined { get; } =
        meters
            .Create(MeterName)
            .CreateCounter<long>(
                "cranemonitor.messages.quarantined",
                "{message}",
                "Messages moved from the inbox to quarantine."
            );

    internal IngestReport Report()
    {
        (string Name, Outage Outage)[] stages =
        [
            (BrokerName, Broker),
            ("inbox", Inbox),
            ("inbox", Sharing),
            ("store", Store),
            ("alerts", Alerts),
            ("mapped-topics", MappedTopics),
            ("sparkplug", Sparkplug),
        ];
        return new()
        {
            IsReceiving = IsReceiving,
            MqttPort = MqttPort,
            IsInboxShared = IsInboxShared,
            Shares = Shares,
            Waiting = Waiting,
            WaitingBytes = WaitingBytes,
            RefusedAsTooLarge = RefusedAsTooLarge,
            Troubles =
            [
                .. stages
                    .Select(stage => stage.Outage.Problem is { } text ? new Trouble(stage.Name, text) : null)
                    .OfType<Trouble>(),
            ],
        };
    }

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

    [LoggerMessage(
        LogLevel.Warning,
        "{Sender} sent a message over the limit of {MiB} MiB, which was refused unacknowledged ({Count} so far). Send it in parts."
    )]
    private partial void LogTooLarge(System.Net.EndPoint sender, int miB, long count);
}
