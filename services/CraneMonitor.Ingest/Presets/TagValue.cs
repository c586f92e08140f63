namespace CraneMonitor.Ingest.Presets;

/// <summary>One value as a gateway sent it, before any mapping.</summary>
/// <param name="Time">Epoch milliseconds: its own, the message's, or else the time of arrival.</param>
/// <param name="Value">A double, a bool or a string. Null where the gateway says that it is bad, or missing.</param>
/// <param name="Labels">What else tells its source, as in <c>crane=7</c>, or empty.</param>
public sealed record TagValue(string Tag, long Time, object? Value, IReadOnlyList<string> Labels);

/// <summary>What a preset found in one message.</summary>
public sealed class TagMessage(string topic, string sender, long arrivedAt)
{
    public List<TagValue> Values { get; } = [];

    /// <summary>The time of a message that only says that the gateway is alive.</summary>
    public long? KeepAlive { get; internal set; }

    /// <summary>The gateway stored these values and sends them late.</summary>
    public bool IsHistorical { get; internal set; }

    /// <summary>Why some or all of it could not be read.</summary>
    public string? Problem { get; internal set; }

    /// <summary>Whether a tag is this source's own, so that the message can vouch for it.</summary>
    internal Func<string, bool> SpeaksFor { get; set; } = _ => true;

    internal string Topic => topic;

    internal string Sender => sender;

    internal long ArrivedAt => arrivedAt;

    internal void Add(string tag, long? time, object? value, IReadOnlyList<string>? labels = null)
    {
        if (Values.Count == Payloads.PayloadLimits.Samples)
        {
            throw new FormatException(
                FormattableString.Invariant(
                    $"It has more than {Payloads.PayloadLimits.Samples:N0} values. Send it in parts."
                )
            );
        }

        Values.Add(
            new(
                tag,
                time ?? arrivedAt,
                value is double number && (!double.IsFinite(number) || Life.Telemetry.NullMarkers.Contains(number))
                    ? null
                    : value,
                labels ?? []
            )
        );
    }
}
