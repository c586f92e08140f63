using System.CommandLine;
using CraneMonitor.Host.Output;
using CraneMonitor.Ingest.Logs;
using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Host.Commands;

internal static class AnalyzeCommand
{
    public static Command Create()
    {
        var command = new Command("analyze", "Show the life that a log used. Needs no server or data folder.")
        {
            Flags.MachineFile,
            LogFlagSet.Log,
            Flags.Json,
        }.WithLogFlags();
        command.SetAction(
            async (parsed, cancel) =>
            {
                var machine = MachineFiles.Load(parsed.GetRequiredValue(Flags.MachineFile));
                var (path, options) = (parsed.GetRequiredValue(LogFlagSet.Log), parsed.LogOptions(TimeZoneInfo.Utc));
                var (analysis, summary) = await ProgressBar.RunAsync($"Reading {Path.GetFileName(path)}", progress =>
                    Task.FromResult(
                        LogReader.Read(
                            path,
                            [.. machine.Motions.Select(motion => motion.Id)],
                            options,
                            () => new LogAnalysis(machine, options.Zone),
                            (sink, sample) => sink.Add(sample),
                            progress,
                            cancel
                        )
                    )
                );
                LogFlagSet.Report(summary, path);
                LifeOutput.Print(analysis.Document(), parsed.GetValue(Flags.Json));
            }
        );
        return command;
    }
}
