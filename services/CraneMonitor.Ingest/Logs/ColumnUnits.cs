using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Ingest.Logs;

/// <summary>Settles a column's unit from its map, its heading and the units row, which must agree.</summary>
internal static class ColumnUnits
{
    public static (string? Unit, double Scale, double Offset) Of(
        ColumnSource source,
        LogSignal signal,
        string target,
        LogTable table
    )
    {
        var heading = source.Heading;
        if (signal.Unit is null)
        {
            return source is { Unit: null, Scale: null, Offset: 0 }
                ? (null, 1, 0)
                : throw table.HeaderError(
                    $"{signal.Name} is true or false, so its map takes no unit, scale or offset. To invert it, write '{target}=not COLUMN'."
                );
        }

        if (source.Inverted || source.Scale is 0 || !double.IsFinite((source.Scale ?? 1) + source.Offset))
        {
            throw table.HeaderError(
                $"{signal.Name} is a number. Its map takes a finite scale other than 0, such as COLUMN*-1, and no 'not'."
            );
        }

        var choices = string.Join(", ", Usable(signal).Select(unit => unit.Symbol));
        var mapped = source.ScaledUnit ?? source.Unit;
        var unit = mapped is null
            ? null
            : Find(mapped, signal)
                ?? throw table.HeaderError(
                    $"{Shown.Quote(mapped)} is not a unit of {signal.Name}. Use one of: {choices}."
                );

        // A scale with a unit after it turns whatever the column holds, even mA, into that unit.
        foreach (var stated in source.ScaledUnit is null ? Stated(heading, signal) : [])
        {
            var found = Find(stated, signal);
            if (found is null && (mapped is null || Units.Find(stated) is not null))
            {
                throw table.HeaderError(
                    $"column {heading} is in {Shown.Quote(stated)}, which is not a unit of {signal.Name} ({choices}). "
                        + $"Give a scale and the unit that results, as in --map {Shown.Quote($"{target}={heading.Text}*1[{signal.Unit.Symbol}]")}."
                );
            }

            if (found is not null && unit is not null && (found.InSi, found.Dimension) != (unit.InSi, unit.Dimension))
            {
                throw table.HeaderError(
                    $"column {heading} is said to be in both {unit.Symbol} and {found.Symbol}. "
                        + $"Correct the one that is wrong, or overrule the file with --map {Shown.Quote($"{target}={heading.Text}*1[{unit.Symbol}]")}."
                );
            }

            unit ??= found;
        }

        unit ??= signal.Unit;
        if (source.Scale is not null && mapped is null && unit != signal.Unit)
        {
            throw table.HeaderError(
                $"column {heading} is in {unit.Symbol}, which is converted without a scale. "
                    + $"Leave the scale out, or put the unit that results after it: [{unit.Symbol}] or [{signal.Unit.Symbol}]."
            );
        }

        var factor =
            unit.InSi
            / signal.Unit.InSi
            * (
                unit.Dimension == signal.Unit.Dimension ? 1
                : unit.Dimension == Dimension.Mass ? Units.Gravity
                : 1 / Units.Gravity
            );
        return (unit.Symbol, (source.Scale ?? 1) * factor, source.Offset * factor);
    }

    /// <summary>The unit of that name, if the signal can be given in it.</summary>
    public static Unit? Find(string name, LogSignal signal)
    {
        var symbol = name.ToLowerInvariant() switch
        {
            "tonne" or "tonnes" => "t",
            "kgs" or "kilogram" or "kilograms" => "kg",
            "metre" or "metres" or "meter" or "meters" => "m",
            "feet" => "ft",
            "inch" or "inches" => "in",
            "mps" or "m/sec" => "m/s",
            "mpm" or "mmin" => "m/min",
            _ => name,
        };
        return Usable(signal).FirstOrDefault(unit => unit.Symbol.Equals(symbol, StringComparison.OrdinalIgnoreCase));
    }

    // Load cells are calibrated in mass or in force, whichever they measure.
    private static IEnumerable<Unit> Usable(LogSignal signal) =>
        signal.Unit is null ? []
        : signal.Unit.Dimension == Dimension.Mass || signal.Unit.Dimension == Dimension.Force
            ? [.. Units.Of(Dimension.Mass), .. Units.Of(Dimension.Force)]
        : Units.Of(signal.Unit.Dimension);

    private static IEnumerable<string> Stated(Heading heading, LogSignal signal)
    {
        // The end of load_t or "Load / kN" is a unit. That of rope_in is a word.
        var suffix =
            heading.Bare.Split('_', ' ') is [_, .., var last] && last != "in" && Find(last, signal) is not null
                ? last
                : null;
        return new[] { suffix, heading.Bracketed, heading.UnitBelow }.OfType<string>();
    }
}
