using System.Text.Json;
using CraneMonitor.Life.Assessment;
using Spectre.Console;

namespace CraneMonitor.Host.Output;

/// <summary>Standard output, for results.</summary>
internal static class Terminal
{
    public static IAnsiConsole Out { get; } = Create();

    public static void Json<T>(T value) => Console.WriteLine(JsonSerializer.Serialize(value, ContractJson.Options));

    /// <param name="columns">One that begins with '&gt;' holds numbers, and is aligned to the right.</param>
    public static Table Table(params string[] columns) =>
        new Table()
            .Border(TableBorder.Simple)
            .AddColumns([
                .. columns.Select(name => new TableColumn(
                    new Text(name.TrimStart('>'), new Style(decoration: Decoration.Bold))
                )
                {
                    Alignment = name[0] == '>' ? Justify.Right : Justify.Left,
                }),
            ]);

    /// <summary>Cells are plain text, whatever brackets or control characters a user's names hold.</summary>
    public static void Row(this Table table, params object[] cells) =>
        table.AddRow(cells.Select(cell => cell as Text ?? new Text(Plain(cell.ToString()!))));

    public static void Line(string text, Style? style = null) => Out.Write(new Text(Plain(text) + "\n", style));

    /// <summary>Text from outside must not steer the terminal.</summary>
    public static string Plain(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    private static IAnsiConsole Create()
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Ansi = Console.IsOutputRedirected ? AnsiSupport.No : AnsiSupport.Detect,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );

        // In a file or a pipe, a row must stay one line.
        console.Profile.Width = Console.IsOutputRedirected ? 400 : Math.Max(console.Profile.Width, 60);
        return console;
    }
}
