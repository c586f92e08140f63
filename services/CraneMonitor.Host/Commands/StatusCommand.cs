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
            Description = "A machine's id. All machines in service unless given.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var retired = new Option<bool>("--retired") { Description = "List the retired machines in their place." };
        var command = new Command("status", "Show the ledger as it is now. Works beside a running server.")
        {
            machine,
            Flags.Data,
            Flags.Json,
            retired,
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
                else if (parsed.GetValue(retired))
                {
                    LifeOutput.PrintFleet(
                        [.. (await ledger.RetiredAsync(json, cancel)).Select(view => view.Life)],
                        json
                    );
                }
                else
                {
                    LifeOutput.PrintFleet([.. (await ledger.FleetAsync(json, cancel)).Select(view => view.Life)], json);
                    var working = (await ledger.RetiredAsync(cancel: cancel)).Select(view => view.Life);
                    foreach (var life in working.Where(life => life.Retired!.WorkedAt is not null))
                    {
                        await Console.Error.WriteLineAsync(LifeOutput.Retirement(life));
                    }
                }
            }
        );
        return command;
    }
}
