using CraneMonitor.Host.Server;
using CraneMonitor.Life;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Machines;

namespace CraneMonitor.Host.Demo;

/// <summary>Keeps simulated data apart from a real plant's.</summary>
internal static class DemoFolder
{
    public const string DefaultPath = "cranemonitor-demo";

    /// <summary>Marks the folder as the demo's and writes the machine files that it lacks. A real plant's folder is refused.</summary>
    public static async Task PrepareAsync(DataFolder folder, CancellationToken cancel)
    {
        if (!File.Exists(folder.SimulatedMark) && await HoldsAPlantAsync(folder, cancel))
        {
            throw new InputException(
                $"{folder.Root} holds a real plant's machines or settings, and the demo's simulated data must not mix with them. Name another folder with --data."
            );
        }

        Directory.CreateDirectory(folder.Machines);
        await File.WriteAllTextAsync(
            folder.SimulatedMark,
            "Everything in this folder is simulated, by 'cranemonitor demo'. Delete the folder to start afresh.\n",
            cancel
        );
        foreach (var machine in DemoMachine.All)
        {
            var path = Path.Combine(folder.Machines, machine.Id + ".yaml");
            if (!File.Exists(path))
            {
                await File.WriteAllTextAsync(path, machine.Yaml(), cancel);
            }
        }
    }

    /// <summary>Of the environment's settings only the harmless ones apply, so that the demo never reaches a plant's servers.</summary>
    public static IConfiguration Configuration(DataFolder folder, Dictionary<string, string?> flags)
    {
        string[] kept = ["Plant:Zone", "Plant:Units", "Http:Port", "Mqtt:Port", "Logging:"];
        var settings = Installation
            .Configuration(folder, flags)
            .AsEnumerable()
            .Where(setting => setting.Value is not null)
            .ToLookup(setting => kept.Any(key => setting.Key.StartsWith(key, StringComparison.OrdinalIgnoreCase)));
        if (settings[false].Any())
        {
            Console.Error.WriteLine(
                $"The demo keeps to its own folder and to loopback, so it ignores {string.Join(", ", settings[false].Select(setting => setting.Key).Order())}."
            );
        }

        return new ConfigurationBuilder().AddInMemoryCollection(settings[true]).Build();
    }

    private static async Task<bool> HoldsAPlantAsync(DataFolder folder, CancellationToken cancel)
    {
        if (
            File.Exists(folder.Settings)
            || File.Exists(folder.PostgresTie)
            || (Directory.Exists(folder.Machines) && Directory.EnumerateFiles(folder.Machines).Any())
        )
        {
            return true;
        }

        if (!File.Exists(folder.Database))
        {
            return false;
        }

        await using var services = new ServiceCollection()
            .AddStorage(folder, new ConfigurationBuilder().Build())
            .BuildServiceProvider();
        await services.OpenStorageAsync(cancel);
        return services.GetRequiredService<MachineCatalog>() is { All.Count: > 0 } or { Unreadable.Count: > 0 };
    }
}
