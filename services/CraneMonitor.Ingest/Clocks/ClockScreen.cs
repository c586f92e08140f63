using System.Collections.Concurrent;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ingest.Payloads;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ingest.Clocks;

/// <summary>What is remembered of each motion of a stream of messages.</summary>
internal sealed class MotionClocks : ConcurrentDictionary<(string Machine, string Motion), MotionClock>;

/// <summary>
/// Stores a batch of messages so that a wrong clock spoils nothing: stray times are set aside, and samples that would
/// overwrite a stored span are kept out. Faults are written before samples, so a batch can be handled again after a
/// crash. Live samples in order cost no query.
/// </summary>
internal sealed class ClockScreen(
    ITelemetryStore store,
    TelemetryRecorder recorder,
    IDbContextFactory<MonitorDb> databases,
    MachineCatalog catalog,
    TimeProvider clock
)
{
    private const int ReadsAtOnce = 4;

    private static readonly Problem WentBack = new(
        QuarantineCause.ClockWentBack,
        "Its samples are for a time that is stored already, and contradict those, so the gateway's clock has probably "
            + "gone back. They are not counted. Set the clock, and send them again with their true times."
    );

    private readonly StrayTimes _strays = new(store, databases, clock);

    /// <summary>Gives the outcome of each message, in their order.</summary>
    public async Task<Decoded[]> StoreAsync(IReadOnlyList<Decoded> batch, MotionClocks clocks, CancellationToken cancel)
    {
        var deliveries = batch.Select(DeliveriesOf).ToList();

        // What is remembered is taken out, and put back only if the batch is stored.
        var motions = deliveries
            .SelectMany(ofMessage => ofMessage)
            .GroupBy(delivery => (delivery.Series.Machine, delivery.Series.Motion))
            .Select(group => new MotionBatch(
                group.Key.Machine,
                group.Key.Motion,
                [.. group],
                clocks.TryRemove(group.Key, out var known) ? known : new()
            ))
            .ToList();
        var options = new ParallelOptions { MaxDegreeOfParallelism = ReadsAtOnce, CancellationToken = cancel };
        await Parallel.ForEachAsync(
            motions.FindAll(one => !one.Clock.TryGoOn(one.Deliveries)),
            options,
            FindStepsAsync
        );

        var outcomes = batch.Select((decoded, index) => Outcome(decoded, deliveries[index])).ToArray();
        var released = await SetStraysAsideAsync(outcomes, cancel);
        var series = motions
            .Where(motion => motion.Restored.Count > 0)
            .Select(motion => new MotionSeries(motion.Machine, motion.Motion, motion.Restored))
            .Concat(outcomes.SelectMany(outcome => outcome.Series))
            .GroupBy(one => (one.Machine, one.Motion), (_, parts) => Join([.. parts]))
            .ToList();
        if (series.Count > 0)
        {
            await recorder.RecordAsync(series, cancel);
        }

        await _strays.ReleaseAsync(released, cancel);
        foreach (var motion in motions)
        {
            motion.Deliveries.ForEach(delivery => delivery.IsStored = true);
            clocks[(motion.Machine, motion.Motion)] = motion.Clock;
        }

        var recalled = motions.SelectMany(motion => motion.Recalled).GroupBy(delivery => delivery.Source).ToList();
        if (recalled.Count > 0)
        {
            var messages = recalled.Select(group => Outcome(group.Key, [.. group]));
            outcomes[0] = outcomes[0] with { Recalled = [.. outcomes[0].Recalled, .. messages] };
        }

        return outcomes;
    }

    private static Delivery[] DeliveriesOf(Decoded decoded) =>
        [.. (decoded.Legs ?? decoded.Series).Select(series => new Delivery(decoded, series))];

    private static Decoded Outcome(Decoded decoded, Delivery[] deliveries)
    {
        if (Array.TrueForAll(deliveries, delivery => delivery.IsWhole))
        {
            return decoded;
        }

        return decoded with
        {
            Series = [.. deliveries.Select(delivery => delivery.Rest()).Where(series => series.Samples.Count > 0)],
            Legs = null,
            Problem = decoded.Problem ?? WentBack,
            Faults = [.. decoded.Faults, .. deliveries.Where(one => !one.IsWhole).Select(one => one.Note())],
        };
    }

    private static MotionSeries Join(List<MotionSeries> parts)
    {
        var samples = new List<Sample>(parts.Sum(part => part.Samples.Count));
        parts.ForEach(part => samples.AddRange(part.Samples));
        return parts[0] with { Samples = samples };
    }

    private async ValueTask FindStepsAsync(MotionBatch batch, CancellationToken cancel)
    {
        if (catalog.Find(batch.Machine)?.Machine.FindMotion(batch.Motion) is not { } motion)
        {
            return;
        }

        var newest = batch.Deliveries.Max(delivery => delivery.Last);
        var faults = await FaultsNearAsync(batch, batch.Deliveries.Min(delivery => delivery.First), newest, cancel);
        var steps = faults.Where(fault => fault.Kind == ArrivalFaultKind.ClockWentBack).Select(ClockStep.Of).ToList();

        // The suspects of earlier batches are in the store, and must not be what the next ones are held against.
        var suspects = batch.Clock.Run.Suspects;
        var between = suspects.Where(suspect => suspect.Replaced is null).Select(suspect => suspect.Sample.Time);
        HashSet<long> setAside = [.. faults.SelectMany(fault => fault.SetAside), .. between];
        var window = await StoredWindow.ReadAsync(store, batch.Deliveries, setAside, cancel);
        foreach (var replaced in suspects.Select(suspect => suspect.Replaced).OfType<Sample>())
        {
            window.Add(replaced);
        }

        var finder = new StepFinder(motion, window, batch.Clock, steps);
        batch.Deliveries.ForEach(finder.Check);
        batch.Clock.Resume(newest, window.NextStored, steps);
        batch.Restored.AddRange(finder.Restored);
        batch.Recalled.AddRange(finder.Recalled);
        foreach (var step in steps.Where(step => step.HasChanged))
        {
            await using var db = await databases.CreateDbContextAsync(cancel);
            await using var transaction = await db.BeginExclusiveAsync(nameof(StoredFault), cancel);
            await new FaultLog(db, clock).AddAsync(batch.Machine, batch.Motion, step, cancel);
            await transaction.CommitAsync(cancel);
        }
    }

    private async Task<List<StoredFault>> FaultsNearAsync(
        MotionBatch batch,
        long first,
        long last,
        CancellationToken cancel
    )
    {
        var from = first - ClockStep.LongestPauseMs;
        var to = last + ClockStep.LongestPauseMs;
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await db.Set<StoredFault>()
            .AsNoTracking()
            .Where(fault => fault.Machine == batch.Machine && fault.Motion == batch.Motion)
            .Where(fault => fault.Kind == ArrivalFaultKind.StrayTime || fault.Kind == ArrivalFaultKind.ClockWentBack)
            .Where(fault => fault.To >= from && fault.From <= to)
            .ToListAsync(cancel);
    }

    /// <returns>The earlier strays that have neighbours in this batch.</returns>
    private async Task<List<StoredFault>> SetStraysAsideAsync(Decoded[] outcomes, CancellationToken cancel)
    {
        var arrivals = outcomes.SelectMany(one => one.Series, (one, series) => (series, one.Message.ArrivedAt));
        var machines = arrivals
            .Where(arrival => StrayTimes.Concerns(arrival.series, arrival.ArrivedAt))
            .Select(arrival => arrival.series.Machine)
            .Distinct()
            .ToList();
        if (machines.Count == 0)
        {
            return [];
        }

        var known = await _strays.LoadAsync(machines, cancel);
        var byMachine = arrivals.ToLookup(arrival => arrival.series.Machine);
        List<StoredFault> released = [];
        foreach (var machine in machines.Select(id => catalog.Find(id)?.Machine).OfType<Machine>())
        {
            released.AddRange(
                await _strays.SetAsideAsync(machine, byMachine[machine.Id], [.. known[machine.Id]], cancel)
            );
        }

        return released;
    }

    private sealed record MotionBatch(string Machine, string Motion, List<Delivery> Deliveries, MotionClock Clock)
    {
        public List<Sample> Restored { get; } = [];

        public List<Delivery> Recalled { get; } = [];
    }
}
