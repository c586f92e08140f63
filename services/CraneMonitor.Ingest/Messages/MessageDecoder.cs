using CraneMonitor.Ingest.Clocks;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Payloads;
using CraneMonitor.Ingest.Presets;
using CraneMonitor.Life;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Ingest.Messages;

/// <param name="Machine">The machine that the message is about, known or not; the first, if there are several.</param>
/// <param name="Series">The good samples, of the machines and motions that are known.</param>
/// <param name="BadValues">Those that the gateway marked as bad.</param>
internal sealed record Decoded(
    Message Message,
    string? Machine,
    IReadOnlyList<MotionSeries> Series,
    Problem? Problem,
    int BadValues = 0,
    bool IsHistorical = false
)
{
    /// <summary>What it adds to the arrival faults when it goes to quarantine.</summary>
    public IReadOnlyList<FaultNote> Faults { get; init; } = [];

    /// <summary>Its samples once more, cut where the times in its array jump back. Null if they do not.</summary>
    public IReadOnlyList<MotionSeries>? Legs { get; init; }

    /// <summary>Messages of earlier batches that have only now turned out to belong in quarantine.</summary>
    public IReadOnlyList<Decoded> Recalled { get; init; } = [];

    public IEnumerable<Arrival> Arrivals(bool isReplay) =>
        Series.Select(series => new Arrival(series, Message.ArrivedAt, isReplay || IsHistorical));
}

/// <summary>Turns a message into samples of known motions. It touches no disk, so it works through any outage.</summary>
internal sealed class MessageDecoder(MachineCatalog catalog, MappingCatalog mappings, GatewayNotes notes)
{
    public Decoded Decode(Message message)
    {
        var own = message.Topic.Split('/', 4) is ["cranes", { Length: > 0 and <= 255 } machine, { Length: > 0 } motion]
            ? (Machine: machine, Motion: motion)
            : default;
        if (message.Payload.Length > PayloadLimits.Bytes)
        {
            var refused = PayloadReader.Read(message.Payload, message.ArrivedAt);
            var isKnown = own.Machine is not null && Unknown(own.Machine, own.Motion) is null;
            return new(message, own.Machine, [], refused.Problem)
            {
                Faults = isKnown ? FaultsOf(own.Machine!, own.Motion, refused) : FaultsOfUnread(message),
            };
        }

        if (own.Machine is null)
        {
            return DecodeMapped(message);
        }

        if (Unknown(own.Machine, own.Motion) is { } unknown)
        {
            return new(message, own.Machine, [], unknown);
        }

        var reading = PayloadReader.Read(message.Payload, message.ArrivedAt);
        notes.Observe(own.Machine, own.Motion, reading);
        return new(
            message,
            own.Machine,
            reading.Samples.Count == 0 ? [] : [new MotionSeries(own.Machine, own.Motion, reading.Samples)],
            reading.Problem
        )
        {
            Faults = FaultsOf(own.Machine, own.Motion, reading),
            Legs = reading.Legs?.ConvertAll(leg => new MotionSeries(own.Machine, own.Motion, leg)),
        };
    }

    private static FaultNote[] FaultsOf(string machine, string motion, Reading reading) =>
        reading.RefusedSpans.Count == 0
            ? []
            :
            [
                .. reading.RefusedSpans.Select(span => new FaultNote(
                    machine,
                    motion,
                    ArrivalFaultKind.Refused,
                    span.From,
                    span.To,
                    span.Samples
                )
                {
                    IsDatedByArrival = span.IsDatedByArrival,
                }),
            ];

    private static FaultNote[] FaultsOf(IEnumerable<(MotionSeries Series, Reading Reading)> readings) =>
        [.. readings.SelectMany(one => FaultsOf(one.Series.Machine, one.Series.Motion, one.Reading))];

    private FaultNote[] FaultsOfUnread(Message message)
    {
        var samples = NewSamples(message);
        foreach (var mapping in mappings.For(message.Topic))
        {
            samples.Add(
                mapping,
                new TagMessage(message.Topic, message.Sender, message.ArrivedAt) { Problem = "Unread." }
            );
        }

        return FaultsOf(samples.Series(message.ArrivedAt));
    }

    private MappedSamples NewSamples(Message message) =>
        new(
            (machine, motion) =>
                mappings.MayWrite(message.Sender, machine)
                    ? Unknown(machine, motion)
                    : new(
                        QuarantineCause.Forbidden,
                        $"The gateway '{message.Sender}' has no login for the machine {Problem.Quote(machine)}."
                    )
        );

    private Decoded DecodeMapped(Message message)
    {
        var found = mappings.For(message.Topic).ToList();
        if (found.Count == 0)
        {
            // A birth is learnt all the same, so that the names are there when somebody comes to assign them.
            var isSparkplug = message.Topic.StartsWith(SparkplugTopic.Prefix, StringComparison.Ordinal);
            return new(
                message,
                null,
                [],
                isSparkplug && Read(Preset.Sparkplug, null) is { Values.Count: 0, Problem: null }
                    ? null
                    : new(
                        QuarantineCause.UnknownTopic,
                        $"The topic {Problem.Quote(message.Topic)} is not of the form cranes/{{machine}}/{{motion}}, and no mapping takes it."
                    )
            );
        }

        var samples = NewSamples(message);
        var isHistorical = false;
        foreach (var mapping in found)
        {
            var tags = Read(mapping.Preset, mapping.Paths);
            samples.Add(mapping, tags);
            isHistorical |= tags.IsHistorical;
        }

        var readings = samples.Series(message.ArrivedAt).ToList();
        var series = readings.FindAll(one => one.Series.Samples.Count > 0);
        series.ForEach(one => notes.Observe(one.Series.Machine, one.Series.Motion, one.Reading));
        return new(
            message,
            samples.Machine ?? series.FirstOrDefault().Series?.Machine,
            series.ConvertAll(one => one.Series),
            samples.Problem,
            samples.BadValues,
            isHistorical
        )
        {
            Faults = FaultsOf(readings),
        };

        TagMessage Read(string preset, JsonPaths? paths) =>
            Preset.Read(
                preset,
                message.Topic,
                message.Sender,
                message.ArrivedAt,
                message.Payload,
                mappings.Directories,
                paths
            );
    }

    private Problem? Unknown(string machine, string motion)
    {
        if (catalog.Find(machine)?.Machine is not { } known)
        {
            var otherCase = catalog.All.FirstOrDefault(entry =>
                string.Equals(entry.Machine.Id, machine, StringComparison.OrdinalIgnoreCase)
            );
            var remedy = otherCase is null
                ? "Add its machine file, or correct the topic."
                : $"Did you mean '{otherCase.Machine.Id}'?";
            return new(QuarantineCause.UnknownMachine, $"There is no machine {Problem.Quote(machine)}. {remedy}");
        }

        return known.FindMotion(motion) is not null
            ? null
            : new(
                QuarantineCause.UnknownMotion,
                $"The machine '{machine}' has no motion {Problem.Quote(motion)}. {Spelling.Suggest(motion, known.Motions.Select(each => each.Id))}"
            );
    }
}
