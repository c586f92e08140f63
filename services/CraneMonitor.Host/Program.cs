using System.CommandLine;
using CraneMonitor.Host.Commands;

RootCommand root = new(
    "Tells how much life is left in the ropes, shafts, bearings and brakes of cranes, hoists and winches."
)
{
    DemoCommand.Create(),
    ServeCommand.Create(),
    CheckCommand.Create(),
    AnalyzeCommand.Create(),
    ImportCommand.Create(),
    StatusCommand.Create(),
    DecodeCommand.Create(),
    ReportCommands.CreateReport(),
    ReportCommands.CreateVerify(),
    RecomputeCommand.Create(),
    QuarantineCommand.Create(),
    CheckDataCommand.Create(),
    BackupCommands.CreateBackup(),
    BackupCommands.CreateRestore(),
    MoveCommand.Create(),
    SimulateCommand.Create(),
    AccessCommands.Gateway(),
    AccessCommands.Token(),
    AccessCommands.User(),
    CheckCommand.CreateSchema(),
};
return await CommandLine.RunAsync(root, args);
