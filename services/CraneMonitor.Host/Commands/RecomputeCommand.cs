using System.CommandLine;
using CraneMonitor.Access;
using CraneMonitor.Host.Server;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Host.Commands;

internal static class RecomputeCommand
{
    public static Command Create()
    {
        var machine = new Argument<string?>("MACHINE")
        {
            Description = "A machine's id. All machines unless given.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var acceptLoss = new Option<bool>("--accept-loss")
        {
            Description = "Go on even if the store now has fewer samples than the ledger has counted.",
        };
        var command = new Command(
            "recompute",
            "Rebuild the ledger from raw telemetry, and record what changed. Works beside a running server."
        )
        {
            machine,
            Flags.Data,
            acceptLoss,
        };
        command.SetAction(
            async (parsed, cancel) =>
            {
                await using var services = await Installation.OpenExistingAsync(parsed.DataFolder(), cancel);

                // A damaged index could hide samples from the rebuild.
                await services.GetRequiredService<GuardedStore>().ScrubAsync(TimeSpan.Zero, cancel);
                var (catalog, updater) = (
                    services.GetRequiredService<MachineCatalog>(),
                    services.GetRequiredService<LedgerUpdater>()
                );
                foreach (
                    var entry in parsed.GetValue(machine) is { } id
                        ? [catalog.Find(id) ?? throw catalog.NoSuchMachine(id)]
                        : catalog.All
                )
                {
                    Console.WriteLine(
                        $"{entry.Machine.Id}: {await updater.RebuildAsync(entry.Machine.Id, Actor.CommandLine.Name, parsed.GetValue(acceptLoss), cancel)}"
                    );
                }
            }
        );
        return command;
    }
}
