using System.Collections.Concurrent;
using CraneMonitor.Ingest.Payloads;
using CraneMonitor.Life.Telemetry;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ingest.Messages;

public enum GatewayNoteKind
{
    CoarseClock,
    TimeWithoutOffset,
    UnknownField,
}

public sealed record GatewayNote(string Machine, string Motion, GatewayNoteKind Kind, string Text);

/// <summary>What is amiss with gateways whose samples are stored all the same. Each note is logged once, and kept until the process ends.</summary>
public sealed partial class GatewayNotes(ILogger<GatewayNotes> log)
{
    private readonly ConcurrentDictionary<(string, string, GatewayNoteKind), GatewayNote> _notes = [];
    private readonly ConcurrentDictionary<(string, string), Sample> _lastSamples = [];

    public IReadOnlyList<GatewayNote> All => [.. _notes.Values];

    internal void Observe(string machine, string motion, Reading reading)
    {
        if (reading.Samples is not [var first, ..])
        {
            return;
        }

        var overwrites =
            _lastSamples.TryGetValue((machine, motion), out var last)
            && last.Time == first.Time
            && last.ConflictsWith(first);
        _lastSamples[(machine, motion)] = reading.Samples[^1];
        if (overwrites || reading.HasCoarseClock)
        {
            Note(
                machine,
                motion,
                GatewayNoteKind.CoarseClock,
                "Different values came with one timestamp, and across messages only the last is kept. Send ts to the millisecond."
            );
        }

        if (reading.HasTimeWithoutOffset)
        {
            Note(
                machine,
                motion,
                GatewayNoteKind.TimeWithoutOffset,
                "ts has no offset, and is read as UTC. End it with Z, or with an offset such as +02:00."
            );
        }

        if (reading.UnknownField is { } field && !_notes.ContainsKey((machine, motion, GatewayNoteKind.UnknownField)))
        {
            Note(
                machine,
                motion,
                GatewayNoteKind.UnknownField,
                $"A field is passed over: {SampleReader.Explain(field)}"
            );
        }
    }

    private void Note(string machine, string motion, GatewayNoteKind kind, string text)
    {
        if (_notes.TryAdd((machine, motion, kind), new GatewayNote(machine, motion, kind, text)))
        {
            LogNote(machine, motion, text);
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Machine}/{Motion}: {Note}")]
    private partial void LogNote(string machine, string motion, string note);
}
