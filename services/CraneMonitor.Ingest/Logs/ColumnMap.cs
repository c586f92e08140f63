using System.Globalization;
using System.Text.RegularExpressions;
using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Logs;

/// <summary>A column, and what its map says about its values.</summary>
/// <param name="Unit">The column's unit.</param>
/// <param name="ScaledUnit">The unit after the scale and offset.</param>
internal sealed record ColumnSource(
    Heading Heading,
    string? Unit = null,
    double? Scale = null,
    double Offset = 0,
    string? ScaledUnit = null,
    bool Inverted = false
);

/// <summary>One <c>--map</c>. Its right side is read against the header, since a column's name may hold any character.</summary>
/// <param name="Target"><c>ts</c>, <c>motion</c>, or a signal with or without its motion.</param>
internal sealed partial record ColumnMap(string Target, string Source, LogSignal? Signal = null, int? Motion = null)
{
    public const string Time = "ts";
    public const string MotionName = "motion";

    private const string Number = @"[0-9]*\.?[0-9]+(?:[eE][+-]?[0-9]+)?";
    private const int LongestMap = 500;

    public static IReadOnlyList<ColumnMap> ParseAll(IReadOnlyList<string> texts, IReadOnlyList<string> motions)
    {
        var maps = texts.Select(text => Parse(text, motions)).Distinct().ToList();
        return maps.CountBy(map => map.Target).FirstOrDefault(target => target.Value > 1).Key is { } twice
            ? throw new InputException($"--map gives {twice} twice. Keep one.")
            : maps;
    }

    public static int? FindMotion(string name, IReadOnlyList<string> motions) =>
        motions.ToList().FindIndex(motion => Heading.Same(motion, name)) is >= 0 and var index ? index : null;

    public bool Matches(IReadOnlyList<Heading> headings) => Resolve(headings).Count > 0;

    /// <summary>The column; or the two of a date and a time; or none, where the header lacks it.</summary>
    public IReadOnlyList<ColumnSource> Resolve(IReadOnlyList<Heading> headings)
    {
        if (Find(Source, headings) is { } whole)
        {
            return [whole];
        }

        if (Target != Time)
        {
            var rest = Source.StartsWith("not ", StringComparison.OrdinalIgnoreCase) ? Source[4..] : null;
            return rest is not null && Find(rest, headings) is { } inverted ? [inverted with { Inverted = true }] : [];
        }

        for (var plus = Source.IndexOf('+', StringComparison.Ordinal); plus >= 0; plus = Source.IndexOf('+', plus + 1))
        {
            if (Find(Source[..plus], headings) is { } date && Find(Source[(plus + 1)..], headings) is { } time)
            {
                return [date, time];
            }
        }

        return [];
    }

    public override string ToString() => $"--map {Shown.Quote($"{Target}={Source}")}";

    private static ColumnMap Parse(string text, IReadOnlyList<string> motions)
    {
        InputException Wrong(string problem) => new($"--map {Shown.Quote(text)}: {problem}");

        if (
            text.Length > LongestMap
            || text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } target, var source]
            || (source.Length == 0 && !Heading.Same(target, MotionName))
        )
        {
            throw Wrong("write it as SIGNAL=COLUMN, such as ts=Date or 'hoist.load_kg=Load[t]'.");
        }

        if (target.ToLowerInvariant() is Time or MotionName)
        {
            return new ColumnMap(target.ToLowerInvariant(), source);
        }

        var dot = target.LastIndexOf('.');
        var name = target[(dot + 1)..];
        var signal = LogSignal.Find(name)
            ?? throw Wrong(
                $"{Shown.Quote(name)} is not a signal. {Spelling.Suggest(name, [Time, MotionName, .. LogSignal.All.Select(known => known.Name)])}"
            );
        if (dot < 0)
        {
            return new ColumnMap(signal.Name, source, signal);
        }

        var motion = FindMotion(target[..dot], motions)
            ?? throw Wrong(
                $"the machine has no motion {Shown.Quote(target.AsSpan(0, dot))}. {Spelling.Suggest(target[..dot], motions)}"
            );
        return new ColumnMap($"{motions[motion]}.{signal.Name}", source, signal, motion);
    }

    // The longest beginning that names a column wins, so "Data[3]" and "A-1" are names wherever the header has them.
    private static ColumnSource? Find(string source, IReadOnlyList<Heading> headings)
    {
        for (var end = source.Length; end > 0; end--)
        {
            if (Suffix().Match(source[end..]) is not { Success: true } suffix)
            {
                continue;
            }

            var name = source[..end].Trim();
            var heading = headings.FirstOrDefault(heading => heading.Text == name)
                ?? headings.FirstOrDefault(heading => Heading.Same(heading.Text, name))
                ?? headings.FirstOrDefault(heading => heading.Bracketed is not null && Heading.Same(heading.Bare, name))
                ?? (
                    headings.Where(heading => Heading.Same(Joined(heading.Bare), Joined(name))).ToList() is [var only]
                        ? only
                        : null
                );
            if (heading is not null && name.Length > 0)
            {
                string? Text(string group) =>
                    suffix.Groups[group].Success
                        ? suffix.Groups[group].Value.Replace(" ", "", StringComparison.Ordinal)
                        : null;
                double? Value(string group) =>
                    Text(group) is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : null;
                var scale = Value("times") ?? 1 / Value("over");
                return new ColumnSource(
                    heading,
                    Text("unit") ?? (scale is null ? Text("scaled") : null),
                    scale,
                    Value("offset") ?? 0,
                    scale is null ? null : Text("scaled")
                );
            }
        }

        return null;
    }

    private static string Joined(string name) => string.Concat(name.Split(' ', '_'));

    [GeneratedRegex(
        $@"^(?:\[(?<unit>[^\[\]]+)\] *)?(?:\* *(?<times>-?{Number}) *|/ *(?<over>-?{Number}) *)?(?:(?<offset>[+-] *{Number}) *)?(?(unit)|(?:\[(?<scaled>[^\[\]]+)\])?)$"
    )]
    private static partial Regex Suffix();
}
