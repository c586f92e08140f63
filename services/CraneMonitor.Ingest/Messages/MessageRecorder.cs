using CraneMonitor.Ingest.Payloads;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Ingest.Messages;

/// <summary>Stores the good samples of messages, from the inbox or from quarantine. An outage throws; a bad message does not.</summary>
internal sealed class MessageRecorder(MessageDecoder decoder, MachineCatalog catalog, TelemetryRecorder recorder)
{
    /// <summary>Gives the outcome of each message, in their order.</summary>
    public async Task<Decoded[]> RecordAsync(IReadOnlyList<Message> messages, CancellationToken cancel)
    {
        var decoded = messages.Select(decoder.Decode).ToArray();
        if (decoded.Any(NamesSomethingUnknown))
        {
            // Another process may just have defined it.
            await catalog.RefreshAsync(cancel);
            decoded = [.. decoded.Select(each => NamesSomethingUnknown(each) ? decoder.Decode(each.Message) : each)];
        }

        await StoreAsync(decoded, cancel);
        return decoded;
    }

    private static bool NamesSomethingUnknown(Decoded decoded) => decoded.Problem?.Cause is QuarantineCause.UnknownMachine or QuarantineCause.UnknownMotion;

    // A refusal does not say which samples it is about, so the batch is halved until the messages are found.
    private async Task StoreAsync(ArraySegment<Decoded> part, CancellationToken cancel)
    {
        var batch = part.Select(each => each.Series).OfType<MotionSeries>()
            .GroupBy(series => (series.Machine, series.Motion), (key, all) => new MotionSeries(key.Machine, key.Motion, all.SelectMany(series => series.Samples).ToList()))
            .ToList();
        if (batch.Count == 0)
        {
            return;
        }

        try
        {
            await recorder.RecordAsync(batch, cancel);
        }
        catch (TelemetryRefusedException refusal) when (part.Count == 1)
        {
            part[0] = part[0] with { Problem = new Problem(QuarantineCause.RefusedByStore, refusal.Message) };
        }
        catch (TelemetryRefusedException)
        {
            await StoreAsync(part[..(part.Count / 2)], cancel);
            await StoreAsync(part[(part.Count / 2)..], cancel);
        }
    }
}
