using System.CommandLine;
using CraneMonitor.Access;
using CraneMonitor.Host.Server;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Backup;

namespace CraneMonitor.Host.Commands;

internal static class BackupCommands
{
    public static Command CreateBackup()
    {
        var file = new Argument<string?>("FILE")
        {
            Description = "The zip to write, in place of --out.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var output = Flags.Text("--out", "FILE", "The zip to write. It must not exist yet.");
        var command = new Command(
            "backup",
            "Copy the data folder and all samples into one zip. Works beside a running server."
        )
        {
            file,
            output,
            Flags.Data,
        };
        command.SetAction(
            async (parsed, cancel) =>
            {
                if (
                    new[] { parsed.GetValue(output), parsed.GetValue(file) }
                        .Where(each => !string.IsNullOrWhiteSpace(each))
                        .ToList()
                    is not [{ } path]
                )
                {
                    throw new InputException("Name one file to write, as in: cranemonitor backup --out plant.zip");
                }

                await using var services = await Installation.OpenExistingAsync(parsed.DataFolder(), cancel);
                var manifest = await ActivatorUtilities.CreateInstance<BackupWriter>(services).WriteAsync(path, cancel);
                Console.WriteLine(
                    $"Wrote {path}, with {manifest.Samples} samples. It holds keys and passwords, so keep it safe."
                );
                foreach (var samples in manifest.LeftOut)
                {
                    Console.WriteLine($"{samples} were damaged, and are left out. That time counts as a gap.");
                }

                foreach (
                    var (_, detail) in await services.GetRequiredService<DamageReader>().MissingSamplesAsync(cancel)
                )
                {
                    await Console.Error.WriteLineAsync($"{detail} This backup lacks them too, so keep the older.");
                }

                foreach (var finding in SqliteDamage.FindInDatabases(parsed.DataFolder(), cancel))
                {
                    await Console.Error.WriteLineAsync($"{finding} This one has the same damage, so keep the older.");
                }
            }
        );
        return command;
    }

    public static Command CreateRestore()
    {
        var file = new Argument<string>("FILE") { Description = "A zip that backup wrote." };
        var merge = new Option<bool>("--merge")
        {
            Description = "Go on although the InfluxDB database holds samples, and count those too.",
        };
        var command = new Command(
            "restore",
            "Fill an empty data folder from a backup. It goes to the database and the store that the settings name."
        )
        {
            file,
            Flags.Data,
            merge,
        };
        command.SetAction(
            async (parsed, cancel) =>
            {
                var restorer = new BackupRestorer(
                    folder => Installation.Configuration(folder),
                    Actor.CommandLine.Name,
                    parsed.GetValue(merge)
                );
                var manifest = await restorer.RestoreAsync(parsed.GetValue(file)!, parsed.DataFolder(), cancel);
                Console.WriteLine(
                    $"Restored the backup of {manifest.StartedAt:u} into {parsed.DataFolder().Root}, with {manifest.Samples} samples."
                );
                foreach (var samples in manifest.LeftOut)
                {
                    Console.WriteLine($"{samples} were damaged, and are not in it. That time counts as a gap.");
                }
            }
        );
        return command;
    }
}
