using System.CommandLine;
using System.Data.Common;
using System.Globalization;
using System.Text;
using CraneMonitor.Life;

namespace CraneMonitor.Host.Commands;

/// <summary>Runs a command, and turns bad input into a message and an exit code.</summary>
internal static class CommandLine
{
    public const int BadInput = 2;
    private const int Interrupted = 130;

    public static async Task<int> RunAsync(RootCommand root, string[] args)
    {
        // What we print and parse is the same on every computer.
        CultureInfo.CurrentCulture = CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        var parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (parsed.Errors.Count > 0)
        {
            foreach (var error in parsed.Errors)
            {
                await Console.Error.WriteLineAsync(error.Message);
            }

            var command = parsed.CommandResult.Command;
            var group = command.Parents.FirstOrDefault(parent => parent != root) is { } above ? above.Name + " " : "";
            await Console.Error.WriteLineAsync(
                $"See 'cranemonitor {group}{(command == root ? "" : command.Name + " ")}--help'."
            );
            return BadInput;
        }

        try
        {
            return await parsed.InvokeAsync(
                new InvocationConfiguration
                {
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = TimeSpan.FromSeconds(30),
                }
            );
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            await Console.Error.WriteLineAsync(error.Message);
            return BadInput;
        }
        catch (Exception error) when ((error as DbException ?? error.InnerException as DbException) is { } failure)
        {
            await Console.Error.WriteLineAsync($"The database failed: {failure.Message}");
            return BadInput;
        }
        catch (OperationCanceledException)
        {
            return Interrupted;
        }
    }
}
