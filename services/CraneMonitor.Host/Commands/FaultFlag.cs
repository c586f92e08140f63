using System.CommandLine;
using System.Globalization;
using CraneMonitor.Ingest.Logs;
using CraneMonitor.Life;
using CraneMonitor.Simulator.Faults;

namespace CraneMonitor.Host.Commands;

/// <summary>Reads <c>--fault KIND[:KEY=VALUE,...]</c>.</summary>
internal static class FaultFlag
{
    private const string Example = "zero-low:size=10%,after=2h,for=1d,motion=hoist";

    public static Option<string[]> Option { get; } =
        new("--fault") { HelpName = "KIND[:KEY=VALUE,...]", Description = Help() };

    /// <param name="start">Of the simulation, from which <c>after</c> counts.</param>
    public static Fault Parse(string text, DateTimeOffset start)
    {
        var parts = text.Split(':', 2, StringSplitOptions.TrimEntries);
        var fault = new Fault(FaultKind.Named(parts[0]), start);
        HashSet<string> seen = [];
        foreach (var setting in parts.Skip(1).SelectMany(settings => settings.Split(',')))
        {
            if (setting.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, { Length: > 0 } value])
            {
                throw new InputException($"--fault {text}: '{setting}' is not KEY=VALUE. Write it as in {Example}.");
            }

            if (!seen.Add(key))
            {
                throw new InputException($"--fault {text} gives {key} twice. Repeat --fault for a second fault.");
            }

            var place = $"--fault {fault.Kind.Name}: {key}";
            fault = key switch
            {
                "size" => fault with { Size = Size(fault.Kind, value, place) },
                "after" => fault with { Onset = start + Span(value, place) },
                "for" => fault with { Duration = Span(value, place) },
                "over" => fault with { Ramp = Span(value, place) },
                "motion" => fault with { Motion = value },
                _ => throw new InputException($"{place} is no key. The keys are size, after, for, over and motion."),
            };
        }

        return fault;
    }

    private static TimeSpan Span(string text, string place) =>
        LogFlags.Shift(text, place) is { Ticks: >= 0, TotalDays: <= 3660 } span
            ? span
            : throw new InputException($"{place} cannot be {text}. Give a span from zero to ten years.");

    private static double Size(FaultKind kind, string text, string place)
    {
        var sizes = kind.Size ?? throw new InputException($"The fault {kind.Name} has no size. Leave it out.");
        var size = sizes.Unit switch
        {
            SizeUnit.Share => Number(text, "%") / 100,
            SizeUnit.Metres => Number(text, "mm") / 1000 ?? Number(text, "m"),
            SizeUnit.MetresPerSecond => Number(text, "mm/s") / 1000 ?? Number(text, "m/s"),
            SizeUnit.Seconds => LogFlags.Shift(text, place).TotalSeconds,
            _ => Number(text, ""),
        };
        return size
            ?? throw new InputException($"{place} cannot be {text}. Write it as in size={sizes.Text(sizes.Usual)}.");
    }

    private static double? Number(string text, string unit) =>
        text.EndsWith(unit, StringComparison.Ordinal)
        && double.TryParse(text[..^unit.Length], NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : null;

    private static string Help()
    {
        var kinds = FaultKind.All.Select(kind =>
            kind.Size is { } size
                ? $"{kind.Name} ({size.Text(size.Usual)}): {kind.Summary}"
                : $"{kind.Name}: {kind.Summary}"
        );
        string[] lines =
        [
            $"Adds a fault, as in {Example}. It can be repeated.",
            "The keys are size, after (from the start), for, over (how long a drift creeps) and motion.",
            "The kinds, with their usual sizes:",
            .. kinds,
        ];
        return string.Join('\n', lines);
    }
}
