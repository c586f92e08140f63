using CraneMonitor.Ingest.Messages;

namespace CraneMonitor.Ingest.Health;

/// <param name="Name">As <c>/health</c> lists it.</param>
public sealed record Trouble(string Name, string Text);

/// <summary>How the ingest of one process is doing, or that of all together. Processes pass it to one another as JSON.</summary>
public sealed record IngestReport
{
    /// <summary>Messages from the broker reach it.</summary>
    public bool IsReceiving { get; init; }

    public int? MqttPort { get; init; }

    public bool IsInboxShared { get; init; }

    public int Shares { get; init; }

    public long Waiting { get; init; }

    public long WaitingBytes { get; init; }

    public long RefusedAsTooLarge { get; init; }

    public IReadOnlyList<Trouble> Troubles { get; init; } = [];

    public IReadOnlyList<GatewayNote> Notes { get; init; } = [];

    /// <summary>By machine: the values that gateways have marked as bad since the process started.</summary>
    public IReadOnlyDictionary<string, long> BadValues { get; init; } = new Dictionary<string, long>();

    /// <summary>The text of the first of these troubles that is there.</summary>
    public string? Problem(params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            if (Troubles.FirstOrDefault(trouble => trouble.Name == name) is { } found)
            {
                return found.Text;
            }
        }

        return null;
    }

    internal static IngestReport Of(IReadOnlyList<(string Process, IngestReport Report)> all)
    {
        var reports = all.Select(one => one.Report).ToList();
        var troubles = all.SelectMany(
                one => one.Report.Troubles,
                (one, trouble) => all.Count == 1 ? trouble : trouble with { Text = $"{one.Process}: {trouble.Text}" }
            )
            .ToList();
        var isReceiving = reports.Exists(report => report.IsReceiving);
        if (!isReceiving && !troubles.Exists(trouble => trouble.Name == IngestStatus.BrokerName))
        {
            troubles.Insert(
                0,
                new(
                    IngestStatus.BrokerName,
                    all.Count == 0
                        ? "No process takes messages. Start one with the role ingest."
                        : "No process is connected to the MQTT broker."
                )
            );
        }

        // A process may hold shares and be unable to work on them, or even to say so.
        var sharing = reports.FindAll(report => report.IsInboxShared);
        if (sharing.Count > 0 && sharing.Sum(report => report.Shares) < Journal.ShareRule.Count)
        {
            troubles.Add(
                new(
                    "alerts",
                    "No process is known to work on some machines' messages. Unless another takes them over in a few seconds, read the ingest processes' logs."
                )
            );
        }

        // Each process that shares the inbox reports the whole of it.
        var inboxes = reports
            .Where(report => !report.IsInboxShared)
            .Concat(sharing.OrderByDescending(report => report.Waiting).Take(1))
            .ToList();
        return new()
        {
            IsReceiving = isReceiving,
            MqttPort = reports.Select(report => report.MqttPort).FirstOrDefault(port => port is not null),
            Waiting = inboxes.Sum(report => report.Waiting),
            WaitingBytes = inboxes.Sum(report => report.WaitingBytes),
            RefusedAsTooLarge = reports.Sum(report => report.RefusedAsTooLarge),
            Troubles = troubles,
            Notes = [.. reports.SelectMany(report => report.Notes).Distinct()],
            BadValues = reports
                .SelectMany(report => report.BadValues)
                .AggregateBy(pair => pair.Key, 0L, (sum, pair) => sum + pair.Value)
                .ToDictionary(),
        };
    }
}
