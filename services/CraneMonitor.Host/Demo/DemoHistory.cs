using CraneMonitor.Alerts.Events;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Simulator;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Host.Demo;

/// <summary>Gives the demo's machines a past: simulated telemetry goes into the store, and the real pass works through it.</summary>
internal sealed class DemoHistory(
    MachineCatalog catalog,
    TelemetryRecorder recorder,
    LedgerUpdater updater,
    LedgerReader ledger,
    MaintenanceBook book,
    MaintenanceReader maintenance,
    EventWatcher events,
    Plant plant
)
{
    private const int Days = 30;
    private const int DaysOfAlerts = 3;
    private const int SamplesInABatch = 100_000;

    /// <summary>Fills in each machine up to <paramref name="now"/>, and gives those whose gateways go on from there.</summary>
    public async Task<List<MachineSimulation>> FillAsync(
        DateTimeOffset now,
        IProgress<double> progress,
        CancellationToken cancel
    )
    {
        List<MachineSimulation> live = [];
        var machines = catalog.All;
        var done = 0;
        await Parallel.ForEachAsync(machines, cancel, async (entry, token) =>
        {
            var demo = DemoMachine.All.FirstOrDefault(machine => machine.Id == entry.Machine.Id);
            if (demo is not null)
            {
                // The last start may have been stopped before its ledger had caught up.
                await updater.UpdateAsync(demo.Id, token);
                var last = (await ledger.MachineAsync(demo.Id, token))!.Life.LastSample;
                var options = demo.Options(firstStart: last is null ? now : null);
                var simulation = new MachineSimulation(entry.Machine, plant.Zone, options);
                if (last is null)
                {
                    await demo.Maintenance.RecordOnceAsync(demo.Id, book, maintenance, now, token);
                }

                if (last is null || demo.SilentHours == 0)
                {
                    var earliest = now.AddDays(-Days);
                    await RecordAsync(
                        simulation,
                        last > earliest ? last.Value.AddMilliseconds(1) : earliest,
                        now.AddHours(-demo.SilentHours),
                        token
                    );
                    await updater.UpdateAsync(demo.Id, token);
                }

                lock (live)
                {
                    live.AddRange(demo.SilentHours == 0 ? [simulation] : []);
                }
            }

            progress.Report(Interlocked.Increment(ref done) / (double)machines.Count);
        });
        return live;
    }

    private async Task RecordAsync(
        MachineSimulation simulation,
        DateTimeOffset from,
        DateTimeOffset to,
        CancellationToken cancel
    )
    {
        var (machine, alertsFrom) = (simulation.Machine, to.AddDays(-DaysOfAlerts).ToUnixTimeMilliseconds());
        foreach (var batch in simulation.Samples(from < to ? from : to, to, Density.Sparse).Chunk(SamplesInABatch))
        {
            await recorder.RecordAsync(
                [
                    .. batch
                        .GroupBy(one => one.Motion, one => one.Sample)
                        .Select(motion => new MotionSeries(machine.Id, machine.Motions[motion.Key].Id, [.. motion])),
                ],
                cancel
            );

            // One by one, so that winches that are compared with each other stay in step.
            await events.WatchAsync(
                [
                    .. batch
                        .Where(one => one.Sample.Time >= alertsFrom)
                        .Select(one => new Arrival(
                            new(machine.Id, machine.Motions[one.Motion].Id, [one.Sample]),
                            one.Sample.Time,
                            IsReplay: true
                        )),
                ],
                isCaughtUp: false,
                cancel
            );
        }
    }
}
