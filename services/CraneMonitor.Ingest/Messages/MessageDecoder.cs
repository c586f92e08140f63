using CraneMonitor.Ingest.Payloads;
using CraneMonitor.Life;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Ingest.Messages;

/// <param name="Machine">The machine that the topic names, known or not.</param>
/// <param name="Series">The good samples, where the machine and its motion are known.</param>
internal sealed record Decoded(Message Message, string? Machine, MotionSeries? Series, Problem? Problem);

/// <summary>Turns a message into samples of a known motion. It touches no disk, so it works through any outage.</summary>
internal sealed class MessageDecoder(MachineCatalog catalog, GatewayNotes notes)
{
    public Decoded Decode(Message message)
    {
        if (message.Topic.Split('/', 4) is not ["cranes", { Length: > 0 and <= 255 } machine, { Length: > 0 } motion])
        {
            return Refuse(null, QuarantineCause.UnknownTopic, $"The topic {Problem.Quote(message.Topic)} is not of the form cranes/{{machine}}/{{motion}}.");
        }

        if (catalog.Find(machine)?.Machine is not { } known)
        {
            var otherCase = catalog.All.FirstOrDefault(entry => string.Equals(entry.Machine.Id, machine, StringComparison.OrdinalIgnoreCase));
            var remedy = otherCase is null ? "Add its machine file, or correct the topic." : $"Did you mean '{otherCase.Machine.Id}'?";
            return Refuse(machine, QuarantineCause.UnknownMachine, $"There is no machine {Problem.Quote(machine)}. {remedy}");
        }

        if (!known.Motions.Any(each => each.Id == motion))
        {
            var remedy = Spelling.Suggest(motion, known.Motions.Select(each => each.Id));
            return Refuse(machine, QuarantineCause.UnknownMotion, $"The machine '{machine}' has no motion {Problem.Quote(motion)}. {remedy}");
        }

        var reading = PayloadReader.Read(message.Payload, message.ArrivedAt);
        notes.Observe(machine, motion, reading);
        return new Decoded(message, machine, reading.Samples.Count == 0 ? null : new MotionSeries(machine, motion, reading.Samples), reading.Problem);

        Decoded Refuse(string? named, QuarantineCause cause, string reason) =>
            new(message, named, null, message.Payload.Length > PayloadLimits.Bytes ? PayloadReader.Read(message.Payload, message.ArrivedAt).Problem : new Problem(cause, reason));
    }
}
