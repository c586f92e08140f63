using System.CommandLine;
using CraneMonitor.Host.Output;
using CraneMonitor.Host.Server;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Storage.Machines;

namespace CraneMonitor.Host.Commands;

internal static class StatusCommand
{
    public static Command Create()
    {
        var machine = new Argument<string?>("MACHINE")
        {
            Description = "A machine's id. All machines unless given.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("status", "Show the ledger as it is now. Works beside a running server.")
        {
            machine,
            Flags.Data,
            Flags.Json,
        };
        command.SetAction(
            async (parsed, cancel) =>
            {
                await using var services = await Installation.OpenExistingAsync(parsed.DataFolder(), cancel);
                var (ledger, catalog, json) = (
                    services.GetRequiredService<LedgerReader>(),
                    services.GetRequiredService<MachineCatalog>(),
                    parsed.GetValue(Flags.Json)
                );
                foreach (var error in catalog.Unreadable.Values)
                {
                    await Console.Error.WriteLineAsync(error.Message);
                }

                await services.GetRequiredService<LedgerUpdater>().UpgradeAsync(parsed.GetValue(machine), cancel);
                if (parsed.GetValue(machine) is { } id)
                {
                    LifeOutput.Print(
                        (await ledger.MachineAsync(id, cancel) ?? throw catalog.NoSuchMachine(id)).Life,
                        json
                    );
                }
                else
                {
                    LifeOutput.PrintFleet(
                        [.. (await ledger.FleetAsync(withChecks: json, cancel)).Select(view => view.Life)],
                        json
                    );
                }
            }
        );
        return command;
    }
}
