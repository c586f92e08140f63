using System.CommandLine;
using CraneMonitor.Access;
using CraneMonitor.Host.Output;
using CraneMonitor.Host.Server;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Life;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Host.Commands;

internal static class QuarantineCommand
{
    private const int PageSize = 100;

    private static readonly Option<string?> Machine = Flags.Text(
        "--machine",
        "ID",
        "Only the messages whose topic names this machine."
    );
    private static readonly Option<long?> Before = new("--before")
    {
        HelpName = "ID",
        Description = "Begin below this message, for the next page.",
    };
    private static readonly Option<bool> All = new("--all") { Description = "Every message." };
    private static readonly Argument<long> Id = new("ID") { Description = "A message's number in the list." };
    private static readonly Argument<long?> AnyId = new("ID")
    {
        Description = "Only this message.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public static Command Create() =>
        new("quarantine", "Messages that could not be stored. Works beside a running server.")
        {
            With(
                new("list", $"List the newest {PageSize}, each with its reason.") { Machine, Before, Flags.Json },
                ListAsync
            ),
            With(new("show", "Print a message's payload, and its reason on standard error.") { Id }, ShowAsync),
            With(
                new("replay", "Read messages again, and store those that are mended. All unless some are named.")
                {
                    AnyId,
                    Machine,
                },
                ReplayAsync
            ),
            With(new("discard", "Delete messages for good.") { AnyId, Machine, All }, DiscardAsync),
        };

    private static Command With(Command command, Func<Quarantine, ParseResult, CancellationToken, Task> run)
    {
        command.Add(Flags.Data);
        command.SetAction(
            async (parsed, cancel) =>
            {
                await using var services = await Installation.OpenExistingAsync(parsed.DataFolder(), cancel);
                await (
                    command.Name == "replay"
                        ? services.GetRequiredService<GuardedStore>().CheckAsync(cancel)
                        : Task.CompletedTask
                );
                await run(services.GetRequiredService<Quarantine>(), parsed, cancel);
            }
        );
        return command;
    }

    private static async Task ListAsync(Quarantine quarantine, ParseResult parsed, CancellationToken cancel)
    {
        var items = await quarantine.ListAsync(
            parsed.GetValue(Machine),
            parsed.GetValue(Before) ?? long.MaxValue,
            PageSize,
            cancel
        );
        var (total, dropped) = (
            await quarantine.CountAsync(parsed.GetValue(Machine), cancel),
            (await quarantine.LossAsync(cancel)).Messages
        );
        if (parsed.GetValue(Flags.Json))
        {
            var listed = items.Select(entry => new
            {
                entry.Id,
                ArrivedAt = DateTimeOffset.FromUnixTimeMilliseconds(entry.ArrivedAt),
                entry.Topic,
                entry.Sender,
                entry.Machine,
                entry.Cause,
                entry.Reason,
                entry.Bytes,
            });
            Terminal.Json(
                new
                {
                    Total = total,
                    Dropped = dropped,
                    Items = listed,
                }
            );
            return;
        }

        var table = Terminal.Table(">ID", "Arrived", "Topic", ">Bytes", "Reason");
        foreach (var entry in items)
        {
            table.Row(
                entry.Id,
                $"{DateTimeOffset.FromUnixTimeMilliseconds(entry.ArrivedAt):u}",
                entry.Topic,
                entry.Bytes,
                entry.Reason
            );
        }

        Terminal.Out.Write(table);
        Terminal.Line(
            $"{items.Count} of {total} shown.{(dropped == 0 ? "" : $" {dropped} more were dropped because the quarantine was full.")}"
        );
    }

    private static async Task ShowAsync(Quarantine quarantine, ParseResult parsed, CancellationToken cancel)
    {
        var entry = await FindAsync(quarantine, parsed.GetValue(Id), cancel);
        var payload = await quarantine.PayloadAsync(entry.Id, cancel) ?? [];
        await Console.Error.WriteLineAsync($"{entry.Cause}: {entry.Reason}");
        if (Console.IsOutputRedirected)
        {
            await using var output = Console.OpenStandardOutput();
            await output.WriteAsync(payload, cancel);
        }
        else
        {
            // A sender's control characters must not reach a terminal.
            Terminal.Line(System.Text.Encoding.UTF8.GetString(payload));
        }
    }

    private static async Task ReplayAsync(Quarantine quarantine, ParseResult parsed, CancellationToken cancel)
    {
        var result = await quarantine.ReplayAsync(
            Actor.CommandLine.Name,
            parsed.GetValue(Machine),
            await ChosenAsync(quarantine, parsed, cancel),
            cancel
        );
        Console.WriteLine($"{result.Stored} stored, {result.StillQuarantined} still in quarantine.");
    }

    private static async Task DiscardAsync(Quarantine quarantine, ParseResult parsed, CancellationToken cancel)
    {
        var (machine, id) = (parsed.GetValue(Machine), await ChosenAsync(quarantine, parsed, cancel));
        if (machine is null && id is null && !parsed.GetValue(All))
        {
            throw new InputException("Say what to discard: a message's ID, --machine or --all.");
        }

        Console.WriteLine($"{await quarantine.DiscardAsync(Actor.CommandLine.Name, machine, id, cancel)} discarded.");
    }

    private static async Task<long?> ChosenAsync(Quarantine quarantine, ParseResult parsed, CancellationToken cancel) =>
        parsed.GetValue(AnyId) is { } id ? (await FindAsync(quarantine, id, cancel)).Id : null;

    private static async Task<QuarantineEntry> FindAsync(Quarantine quarantine, long id, CancellationToken cancel) =>
        await quarantine.ListAsync(null, id + 1, 1, cancel) is [var entry] && entry.Id == id
            ? entry
            : throw new InputException($"There is no message {id} in quarantine. See 'cranemonitor quarantine list'.");
}
