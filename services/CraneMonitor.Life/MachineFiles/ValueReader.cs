using System.Globalization;
using System.Text.RegularExpressions;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.MachineFiles;

/// <summary>Turns the text after a key into its value, or says why it cannot.</summary>
internal static partial class ValueReader
{
    public const string AssumedMark = "(assumed)";
    private const int MaxTextLength = 500;

    public static object Read(Key key, string text) =>
        text.Length > MaxTextLength
            ? throw new InputException($"The text is longer than {MaxTextLength} characters. Shorten it.")
            : key.Type switch
            {
                KeyType.Quantity or KeyType.Count => Number(key, text),
                KeyType.Flag => Flag(text),
                KeyType.Date => Date(text),
                _ => key.Options.Count == 0 ? text : Choice(key, text),
            };

    /// <summary>The id of a machine, motion or component. It must be safe in a topic, a route and a file name.</summary>
    public static bool IsId(string text) => Id().IsMatch(text);

    private static double Number(Key key, string text)
    {
        var value = QuantityText.Parse(text, key.Dimension!.Value);
        if (key.Type == KeyType.Count && value != Math.Floor(value))
        {
            throw new InputException($"'{text}' is not a whole number. Give a count.");
        }

        return value >= key.Min && value <= key.Max
            ? value
            : throw new InputException($"'{text}' is not possible. Give a value {key.RangeText}, and check its unit.");
    }

    private static bool Flag(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "yes" or "on" => true,
            "false" or "no" or "off" => false,
            _ => throw new InputException($"'{text}' is neither true nor false. Write one of the two."),
        };

    private static DateOnly Date(string text) =>
        DateOnly.TryParseExact(
            text,
            ["yyyy-M-d", "yyyy-M", "yyyy"],
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var date
        ) && date.Year is >= 1850 and < 2200
            ? date
            : throw new InputException(
                $"'{text}' is not a date. Write year-month-day, as in 2015-03-01, or the year alone."
            );

    private static string Choice(Key key, string text) =>
        key.Options.FirstOrDefault(option =>
            option.Replace(" ", "").Equals(text.Replace(" ", ""), StringComparison.OrdinalIgnoreCase)
        ) ?? throw new InputException($"'{text}' is not known. {Spelling.Suggest(text, key.Options)}");

    [GeneratedRegex(@"^[A-Za-z0-9][A-Za-z0-9._-]{0,63}\z")]
    private static partial Regex Id();
}
