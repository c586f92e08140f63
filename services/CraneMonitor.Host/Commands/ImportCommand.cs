using System.CommandLine;
using System.Text.Json;
using CraneMonitor.Access;
using CraneMonitor.Host.Output;
using CraneMonitor.Host.Server;
using CraneMonitor.Imports;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Machines;

namespace CraneMonitor.Host.Commands;

internal static class ImportCommand
{
    private static readonly Argument<string?> Machine = new("MACHINE")
    {
        Description = "A machine's id, or a machine file, which is then added.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Argument<string?> Log = new("LOG")
    {
        Description = LogFlagSet.Log.Description,
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Option<string?> Machines = Flags.Text(
        "--machines",
        "DIR",
        "The folder of machine files, if it is not machines/ in the data folder."
    );
    private static readonly Option<bool> DryRun = new("--dry-run")
    {
        Description = "Check the log and say what it would add.",
    };
    private static readonly Option<string?> Mapping = Flags.Text(
        "--mapping",
        "NAME",
        "Read the log as a saved mapping says. Flags outrank it."
    );
    private static readonly Option<string?> SaveMapping = Flags.Text(
        "--save-mapping",
        "NAME",
        "Keep the flags that say how to read the log, except --shift and --skip-bad-rows."
    );
    private static readonly Option<bool> List = new("--list") { Description = "List the imports." };
    private static readonly Option<long?> Undo = new("--undo")
    {
        HelpName = "ID",
        Description = "Take an import out again, and rebuild the ledger.",
    };

    public static Command Create()
    {
        var command = new Command("import", "Add a log to a machine's history. Works beside a running server.")
        {
            Machine,
            Log,
            Flags.Data,
            Machines,
            DryRun,
            Mapping,
            SaveMapping,
            List,
            Undo,
            Flags.Json,
        }.WithLogFlags();
        command.SetAction(
            (parsed, cancel) =>
                (parsed.GetValue(Machine), parsed.GetValue(Log), parsed.GetValue(List), parsed.GetValue(Undo)) switch
                {
                    ({ } machine, { } log, false, null) => ImportAsync(parsed, machine, log, cancel),
                    (null, null, true, null) => ListAsync(parsed, cancel),
                    (null, null, false, { } id) when !parsed.GetValue(DryRun) => UndoAsync(parsed, id, cancel),
                    _ => throw new InputException(
                        "Give either MACHINE and LOG, or --list, or --undo ID. Only an import has a dry run."
                    ),
                }
        );
        return command;
    }

    private static async Task ImportAsync(ParseResult parsed, string name, string path, CancellationToken cancel)
    {
        var saveAs = parsed.GetValue(SaveMapping) is { } given ? LogMappings.CheckName(given) : null;
        await using var services = await Installation.OpenAsync(parsed.DataFolder(), cancel);
        var (catalog, mappings) = (
            services.GetRequiredService<MachineCatalog>(),
            services.GetRequiredService<LogMappings>()
        );
        var (machine, yaml) = await FindAsync(parsed, catalog, name, cancel);
        var mapping = await MappingAsync(parsed, mappings, cancel);
        var options = parsed.LogOptions(services.GetRequiredService<Plant>().Zone, mapping);
        var result = await ProgressBar.RunAsync($"Importing {Path.GetFileName(path)}", progress =>
            services
                .GetRequiredService<LogImports>()
                .ImportAsync(
                    Actor.CommandLine,
                    machine,
                    path,
                    options,
                    parsed.GetValue(DryRun),
                    progress,
                    yaml is null ? null : () => catalog.SaveAsync(machine.Id, yaml, Actor.CommandLine.Name, cancel),
                    cancel
                )
        );
        await (saveAs is null ? Task.CompletedTask : mappings.SaveAsync(Actor.CommandLine, saveAs, mapping, cancel));

        var log = result.Log;
        LogFlagSet.Report(log, path);
        Print(
            parsed,
            new
            {
                result.Id,
                Machine = machine.Id,
                DryRun = result.IsDryRun,
                log.Rows,
                log.Samples,
                result.Added,
                result.Changed,
                result.Unchanged,
                From = log.First,
                To = log.Last,
                log.Format.AssumedZone,
                log.Warnings,
                log.RejectedCount,
                log.Rejected,
            },
            FormattableString.Invariant(
                $"{machine.Id}, {log.First:u} to {log.Last:u}: {result.Sentence}{(log.RejectedCount > 0 ? $" Rows left out: {log.RejectedCount}." : "")}"
            )
        );
    }

    /// <returns>With the text of a machine file that is yet to be added.</returns>
    private static async Task<(Machine Machine, string? Yaml)> FindAsync(
        ParseResult parsed,
        MachineCatalog catalog,
        string name,
        CancellationToken cancel
    )
    {
        var folder = parsed.GetValue(Machines) ?? parsed.DataFolder().Machines;
        if (parsed.GetValue(Machines) is not null && !Directory.Exists(folder))
        {
            throw new InputException(
                $"{folder}: There is no such folder. Give --machines the folder that holds the machine files."
            );
        }

        foreach (var error in Directory.Exists(folder) ? await catalog.SyncFolderAsync(folder, cancel) : [])
        {
            await Console.Error.WriteLineAsync($"{error.Message} The file is not in force.");
        }

        foreach (var copy in catalog.OldCopies)
        {
            await Console.Error.WriteLineAsync(copy);
        }

        return catalog.Find(name) is { } entry ? (entry.Machine, null)
            : File.Exists(name) || Path.HasExtension(name)
                ? (MachineFiles.Load(name), MachineFile.Decode(await File.ReadAllBytesAsync(name, cancel), name))
            : throw catalog.NoSuchMachine(name);
    }

    private static async Task<LogMapping> MappingAsync(
        ParseResult parsed,
        LogMappings mappings,
        CancellationToken cancel
    )
    {
        var flags = parsed.LogMapping();
        if (parsed.GetValue(Mapping) is not { } name)
        {
            return flags;
        }

        var saved = await mappings.ListAsync(Actor.CommandLine, cancel);
        return flags.Over(
            saved.GetValueOrDefault(name.Trim())
                ?? throw new InputException(
                    $"There is no mapping '{name}'. {(saved.Count == 0 ? "Save one with --save-mapping." : Spelling.Suggest(name, [.. saved.Keys]))}"
                )
        );
    }

    private static async Task ListAsync(ParseResult parsed, CancellationToken cancel)
    {
        await using var services = await Installation.OpenExistingAsync(parsed.DataFolder(), cancel);
        var items = (await services.GetRequiredService<LogImports>().ListAsync(Actor.CommandLine, cancel)).ConvertAll(
            one => new
            {
                one.Id,
                one.Machine,
                one.File,
                State = ContractJson.NameOf(one.State),
                From = DateTimeOffset.FromUnixTimeMilliseconds(one.From),
                To = DateTimeOffset.FromUnixTimeMilliseconds(one.To),
                one.Added,
                one.Changed,
                At = DateTimeOffset.FromUnixTimeMilliseconds(one.At),
                one.By,
            }
        );
        Print(
            parsed,
            new { Items = items },
            items.Count == 0
                ? "Nothing has been imported."
                : string.Join(
                    '\n',
                    items.Select(one =>
                        FormattableString.Invariant(
                            $"{one.Id, 4}  {one.State, -9}  {one.Machine}  {one.File}  {one.From:u} to {one.To:u}  {one.Added:#,0} added, {one.Changed:#,0} changed  by {one.By} on {one.At:yyyy-MM-dd}"
                        )
                    )
                )
        );
    }

    private static async Task UndoAsync(ParseResult parsed, long id, CancellationToken cancel)
    {
        await using var services = await Installation.OpenExistingAsync(parsed.DataFolder(), cancel);
        var detail = await ProgressBar.RunAsync($"Undoing import {id}", progress =>
            services.GetRequiredService<LogImports>().UndoAsync(Actor.CommandLine, id, progress, cancel)
        );
        Print(
            parsed,
            new
            {
                Id = id,
                State = "undone",
                Detail = detail,
            },
            detail
        );
    }

    private static void Print(ParseResult parsed, object json, string text) =>
        Console.WriteLine(parsed.GetValue(Flags.Json) ? JsonSerializer.Serialize(json, ContractJson.Options) : text);
}
