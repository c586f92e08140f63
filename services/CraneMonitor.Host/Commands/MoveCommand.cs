using System.CommandLine;
using CraneMonitor.Access;
using CraneMonitor.Host.Output;
using CraneMonitor.Host.Server;
using CraneMonitor.Storage.Moving;

namespace CraneMonitor.Host.Commands;

internal static class MoveCommand
{
    public static Command Create()
    {
        var command = new Command(
            "move",
            "Take a stopped installation from its embedded files to the PostgreSQL and InfluxDB that the settings name."
        )
        {
            Flags.Data,
        };
        command.SetAction(
            async (parsed, cancel) =>
            {
                var folder = parsed.DataFolder();
                var mover = new InstallationMover(
                    folder,
                    Installation.Configuration(folder),
                    Actor.CommandLine.Name,
                    TimeProvider.System
                );
                (await ProgressBar.RunAsync("Moving", progress => mover.MoveAsync(progress, cancel))).ForEach(
                    Console.WriteLine
                );
            }
        );
        return command;
    }
}
