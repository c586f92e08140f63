using System.Globalization;
using System.Text.RegularExpressions;

namespace CraneMonitor.Life.Quantities;

/// <summary>Reads a number with its unit as people type it: "8 t", "1 250 kg", "0,98", "99.9 %".</summary>
public static partial class QuantityText
{
    /// <summary>The value in SI base units.</summary>
    /// <exception cref="InputException">It is no number, or its unit is missing or of another dimension.</exception>
    public static double Parse(string text, Dimension dimension)
    {
        var (value, unit) = Parse(text, Units.Of(dimension));
        if (unit is null && dimension != Dimension.None)
        {
            throw new InputException(
                $"'{text}' has no unit. Add one, as in '{text} {(Units.Of(dimension) is [var usual, ..] ? usual.Symbol : "kN")}'."
            );
        }

        if (unit is not null && unit.Dimension != dimension)
        {
            var remedy =
                dimension == Dimension.None
                    ? "Leave the unit out."
                    : Spelling.Suggest("", Units.Of(dimension).Select(known => known.Symbol));
            throw new InputException(
                $"'{text}' is a {Units.NameOf(unit.Dimension)}, but a {Units.NameOf(dimension)} belongs here. {remedy}"
            );
        }

        return value;
    }

    /// <summary>The value in SI base units, and the unit that it was written in.</summary>
    internal static (double Value, Unit? Unit) Parse(string text, IEnumerable<Unit> suggestions)
    {
        var match = NumberThenUnit().Match(text.Replace('−', '-').Trim());
        if (!match.Success)
        {
            throw new InputException($"'{text}' is not a number. Write a number and then its unit, as in '15 mm'.");
        }

        var symbol = match.Groups["unit"].Value.Trim();
        var unit =
            symbol.Length == 0
                ? null
                : Units.Find(symbol)
                    ?? throw new InputException(
                        $"'{symbol}' is not a known unit. {Spelling.Suggest(symbol, suggestions.Select(known => known.Symbol))}"
                    );
        return (Number(match.Groups["number"].Value) * (unit?.InSi ?? 1), unit);
    }

    private static double Number(string text)
    {
        var digits = string.Concat(text.Where(c => !char.IsWhiteSpace(c) && c != '_'));
        if (OneCommaBeforeThreeDigits().IsMatch(digits))
        {
            throw new InputException(
                $"'{text}' could mean {digits.Replace(",", "")} or {digits.Replace(',', '.')}. Write the one that you mean."
            );
        }

        var plain = CommasBetweenThousands().IsMatch(digits) ? digits.Replace(",", "") : digits.Replace(',', '.');
        return
            double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value)
            ? value
            : throw new InputException(
                $"'{text}' is not a number. Use a decimal point and no separator between thousands."
            );
    }

    [GeneratedRegex(@"^(?<number>[-+]?\.?[0-9](?:[0-9.,_]|\s(?=[0-9]{3}(?![0-9])))*(?:[eE][-+]?[0-9]+)?)(?<unit>.*)$")]
    private static partial Regex NumberThenUnit();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex OneCommaBeforeThreeDigits();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?$")]
    private static partial Regex CommasBetweenThousands();
}
