using System.CommandLine;
using CraneMonitor.Host.Operations;
using CraneMonitor.Host.Server;
using CraneMonitor.Life;

namespace CraneMonitor.Host.Commands;

internal static class ServeCommand
{
    public static Command Create()
    {
        var machines = Flags.Text(
            "--machines",
            "DIR",
            "The folder of machine files; 'machines' in the data folder unless given."
        );
        var bind = Flags.Text(
            "--bind",
            "ADDRESS",
            "The address to listen on, for HTTP and MQTT. 127.0.0.1 unless set; 0.0.0.0 is every address."
        );
        var roles = Flags.Text("--roles", "ingest,jobs,web", "What this process does. All three unless given.");
        var command = new Command("serve", "Take telemetry, keep the ledger and serve the dashboard.")
        {
            Flags.Data,
            machines,
            Flags.HttpPort,
            Flags.MqttPort,
            bind,
            roles,
        };
        command.SetAction(
            async (parsed, cancel) =>
            {
                var folder = parsed.DataFolder();
                if (File.Exists(folder.SimulatedMark))
                {
                    throw new InputException(
                        $"{folder.Root} holds the demo's simulated data, which must not mix with a real plant's. Name another folder with --data."
                    );
                }

                var flags = parsed.Ports();
                flags["Http:Bind"] = flags["Mqtt:Bind"] = parsed.GetValue(bind);
                var options = new ServerOptions(
                    folder,
                    Installation.Configuration(folder, flags),
                    parsed.GetValue(machines),
                    ParseRoles(parsed.GetValue(roles))
                );
                await using var server = await MonitorServer.OpenAsync(options, cancel);
                await server.StartAsync(cancel);
                return await server.WaitForExitAsync(cancel);
            }
        );
        return command;
    }

    private static Roles ParseRoles(string? text)
    {
        string[] names = ["ingest", "jobs", "web"];
        return (text?.Split(',', StringSplitOptions.TrimEntries) ?? names).Aggregate(Roles.None, (all, name) =>
            names.Contains(name, StringComparer.OrdinalIgnoreCase)
                ? all | Enum.Parse<Roles>(name, ignoreCase: true)
                : throw new InputException($"--roles: '{name}' is not a role. {Spelling.Suggest(name, names)}")
        );
    }
}
