using System.Data.Common;
using CraneMonitor.Ingest.Clocks;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Payloads;
using CraneMonitor.Life;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Ingest.Messages;

/// <summary>Stores the good samples of messages, from the inbox or from quarantine. An outage throws; a bad message does not.</summary>
internal sealed class MessageRecorder(
    MessageDecoder decoder,
    MachineCatalog catalog,
    MappingCatalog mappings,
    ClockScreen screen,
    RecentMessages recent,
    ArrivalWatcher? watcher = null
)
{
    private const int MostWitnesses = 3;

    /// <summary>Gives the outcome of each message, in their order. It does not need the telemetry store.</summary>
    public async Task<Decoded[]> DecodeAsync(List<Message> messages, CancellationToken cancel)
    {
        var known = mappings.All;
        var decoded = messages.Select(Decode).ToArray();
        var lacksMachine = decoded.Any(each =>
            each.Problem?.Cause
                is QuarantineCause.UnknownMachine
                    or QuarantineCause.UnknownMotion
                    or QuarantineCause.Forbidden
        );
        if (decoded.Any(NamesSomethingUnknown))
        {
            // Another process may just have defined it.
            await (lacksMachine ? catalog.RefreshAsync(cancel) : Task.CompletedTask);
            await mappings.RefreshAsync(cancel);
            decoded =
                lacksMachine || !ReferenceEquals(known, mappings.All)
                    ? [.. decoded.Select(each => NamesSomethingUnknown(each) ? Decode(each.Message) : each)]
                    : decoded;
        }

        return decoded;
    }

    /// <summary>An outcome gets a problem if its samples could not be stored.</summary>
    /// <param name="clocks">What the batches before, of the same stream of messages, have left.</param>
    public async Task RecordAsync(Decoded[] decoded, MotionClocks clocks, CancellationToken cancel)
    {
        recent.Add(decoded.Select(each => each.Message));
        await mappings.SaveDirectoriesAsync(cancel);
        try
        {
            await StoreAsync(decoded, clocks, cancel);
        }
        catch (Exception)
            when (!cancel.IsCancellationRequested
                && decoded.Where(each => each.Series.Count > 0).DistinctBy(each => each.Machine).Skip(1).Any()
            )
        {
            await StoreEachMachineAsync(decoded, clocks, cancel);
        }

        Array.ForEach(Array.FindAll(decoded, each => each.BadValues > 0), each =>
            mappings.CountBad(each.Machine!, each.BadValues)
        );
    }

    /// <summary>For messages from quarantine, whose events nobody has seen yet.</summary>
    public async Task<Decoded[]> ReplayAsync(List<Message> messages, CancellationToken cancel)
    {
        await mappings.RefreshAsync(cancel);
        var decoded = await DecodeAsync(messages, cancel);

        // The rules also see the samples that are then kept out of the store.
        List<Arrival> arrivals = [.. decoded.SelectMany(each => each.Arrivals(isReplay: true))];
        await RecordAsync(decoded, new MotionClocks(), cancel);
        await (watcher?.WatchAsync(arrivals, false, cancel) ?? Task.CompletedTask);
        return decoded;
    }

    private Decoded Decode(Message message)
    {
        try
        {
            return decoder.Decode(message);
        }
        catch (Exception error)
        {
            return new Decoded(message, message.Topic.Split('/', 3).ElementAtOrDefault(1), [], ProblemOf(error));
        }
    }

    private static bool MayBeOutage(Exception error) =>
        error
            is IOException
                or DbException
                or InputException
                or TimeoutException
                or OperationCanceledException
                or UnauthorizedAccessException
                or OutOfMemoryException
        || (error is not TelemetryRefusedException && error.InnerException is { } inner && MayBeOutage(inner));

    private static Problem ProblemOf(Exception error) =>
        error is TelemetryRefusedException
            ? new(QuarantineCause.RefusedByStore, error.Message)
            : new(
                QuarantineCause.Failed,
                $"It could not be stored, and is tried again every minute. {error.GetBaseException().Message}"
            );

    private static bool NamesSomethingUnknown(Decoded decoded) => decoded.Problem is { NamesSomethingUnknown: true };

    // What looks like an outage is one machine's trouble if another machine's samples can be stored both before and after it.
    private async Task StoreEachMachineAsync(Decoded[] decoded, MotionClocks clocks, CancellationToken cancel)
    {
        var machines = Enumerable
            .Range(0, decoded.Length)
            .Where(i => decoded[i].Series.Count > 0)
            .GroupBy(i => decoded[i].Machine, (_, places) => places.ToArray())
            .Shuffle()
            .ToList();
        var witness = 0;
        while (await FailureOfAsync(machines[witness]) is { } outage)
        {
            if (++witness == Math.Min(machines.Count, MostWitnesses))
            {
                throw outage;
            }
        }

        foreach (var places in machines)
        {
            if (await FailureOfAsync(places) is { } error)
            {
                var problem = await FailureOfAsync(machines[witness]) is { } outage ? throw outage : ProblemOf(error);
                Array.ForEach(places, i => decoded[i] = decoded[i] with { Problem = problem });
            }
        }

        async Task<Exception?> FailureOfAsync(int[] places)
        {
            var part = Array.ConvertAll(places, i => decoded[i]);
            try
            {
                await StoreAsync(part, clocks, cancel);
            }
            catch (Exception error) when (!cancel.IsCancellationRequested)
            {
                return error;
            }

            foreach (var (place, outcome) in places.Zip(part))
            {
                decoded[place] = outcome;
            }

            return null;
        }
    }

    // A failure does not say which samples it is about, so the batch is halved until the messages are found.
    private async Task StoreAsync(ArraySegment<Decoded> part, MotionClocks clocks, CancellationToken cancel)
    {
        if (part.All(each => each.Series.Count == 0))
        {
            return;
        }

        try
        {
            var outcomes = await screen.StoreAsync(part, clocks, cancel);
            outcomes.CopyTo(part.AsSpan());
        }
        catch (Exception error) when (!cancel.IsCancellationRequested && !MayBeOutage(error))
        {
            if (part.Count == 1)
            {
                part[0] = part[0] with { Problem = ProblemOf(error) };
                return;
            }

            await StoreAsync(part[..(part.Count / 2)], clocks, cancel);
            await StoreAsync(part[(part.Count / 2)..], clocks, cancel);
        }
    }
}
