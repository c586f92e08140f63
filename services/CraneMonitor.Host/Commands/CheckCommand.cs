using System.CommandLine;
using CraneMonitor.Host.Output;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.MachineFiles;

namespace CraneMonitor.Host.Commands;

internal static class CheckCommand
{
    private const int FallsShort = 1;

    public static Command Create()
    {
        var explain = Flags.Text(
            "--explain",
            "COMPONENT",
            "Show how that component's figures and life are worked out, step by step."
        );
        var command = new Command(
            "check",
            "Hold a machine's design figures against what is required. Exits 1 if one falls short."
        )
        {
            Flags.MachineFile,
            Flags.Json,
            explain,
        };
        command.SetAction(parsed =>
        {
            var machine = MachineFiles.Load(parsed.GetRequiredValue(Flags.MachineFile));
            var report = DesignCheck.Of(machine);
            if (parsed.GetValue(explain) is { } id)
            {
                var component = machine.FindComponent(id)
                    ?? throw new InputException(
                        $"--explain: '{id}' is not a component. {Spelling.Suggest(id, machine.Components.Select(known => known.Id))}"
                    );
                CheckOutput.Print(DesignCheck.Explain(component), parsed.GetValue(Flags.Json));
            }
            else
            {
                CheckOutput.Print(report, parsed.GetValue(Flags.Json));
            }

            return report.Ok ? 0 : FallsShort;
        });
        return command;
    }

    public static Command CreateSchema()
    {
        var command = new Command(
            "schema",
            "Print the JSON Schema of machine files, for completion and hints in an editor."
        );
        command.SetAction(_ => Console.Write(MachineSchema.Json()));
        return command;
    }
}
