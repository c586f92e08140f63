using System.CommandLine;
using CraneMonitor.Access;
using CraneMonitor.Host.Demo;
using CraneMonitor.Host.Output;
using CraneMonitor.Host.Server;
using CraneMonitor.Ingest;
using CraneMonitor.Simulator.Publishing;
using CraneMonitor.Storage;

namespace CraneMonitor.Host.Commands;

internal static class DemoCommand
{
    private const string Login = "demo-simulator";

    public static Command Create()
    {
        var data = Flags.Text("--data", "DIR", $"The demo's own data folder; ./{DemoFolder.DefaultPath} unless given.");
        var command = new Command("demo", "Run a simulated plant, with a history, and its dashboard.")
        {
            data,
            Flags.HttpPort,
            Flags.MqttPort,
        };
        command.SetAction(
            async (parsed, cancel) =>
            {
                var folder = new DataFolder(
                    parsed.GetValue(data) is { Length: > 0 } path ? path : DemoFolder.DefaultPath
                );
                await DemoFolder.PrepareAsync(folder, cancel);
                await using var server = await MonitorServer.OpenAsync(
                    new ServerOptions(folder, DemoFolder.Configuration(folder, parsed.Ports()), null, Roles.All),
                    cancel
                );
                var clock = server.Services.GetRequiredService<TimeProvider>();
                var now = clock.GetUtcNow();
                var history = ActivatorUtilities.CreateInstance<DemoHistory>(server.Services);
                var live = await ProgressBar.RunAsync("Simulating the past weeks", progress =>
                    history.FillAsync(now, progress, cancel)
                );

                var password = await RenewLoginAsync(server.Services.GetRequiredService<Gateways>(), cancel);
                await server.StartAsync(cancel);
                Console.WriteLine($"Its plant is simulated, and its data is in {folder.Root}. Ctrl+C stops it.");
                var broker = new Broker(
                    $"mqtt://127.0.0.1:{server.Services.GetRequiredService<IngestStatus>().MqttPort}",
                    Login,
                    password
                );
                using var stopping = CancellationTokenSource.CreateLinkedTokenSource(
                    cancel,
                    server.Services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping
                );
                try
                {
                    await new PlantSimulator(live, broker, clock).RunAsync(now, stop: stopping.Token);
                }
                catch (OperationCanceledException)
                {
                    // That is how the demo ends.
                }

                await server.WaitForShutdownAsync(stopping.Token);
            }
        );
        return command;
    }

    // A password is not kept, so each run makes its own.
    private static async Task<string> RenewLoginAsync(Gateways gateways, CancellationToken cancel)
    {
        if ((await gateways.ListAsync(Actor.CommandLine, cancel)).Exists(gateway => gateway.Name == Login))
        {
            await gateways.RemoveAsync(Actor.CommandLine, Login, cancel);
        }

        return await gateways.AddAsync(Actor.CommandLine, Login, "*", cancel);
    }
}
