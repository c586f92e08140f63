using System.Globalization;
using System.Numerics;

namespace CraneMonitor.Ingest.Logs;

/// <summary>Numbers as people and spreadsheets write them.</summary>
internal static class NumberText
{
    private const int Longest = 64;

    private static readonly string[] Blanks =
    [
        "NaN",
        "-NaN",
        "null",
        "n/a",
        "#N/A",
        "NA",
        "#NV",
        "None",
        "nil",
        "\\N",
        "-",
        "--",
        "–",
        "—",
    ];

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    public static bool MeansNotSent(ReadOnlySpan<char> cell) => cell.IsEmpty || IsOneOf(cell, Blanks);

    public static bool IsOneOf(ReadOnlySpan<char> cell, string[] words)
    {
        foreach (var word in words)
        {
            if (cell.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    public static bool IsNumber(ReadOnlySpan<char> cell) => TryParse(cell, '.', out _) || TryParse(cell, ',', out _);

    /// <summary>The usual case, fast: a minus, digits and the mark. Up to 15 digits, one division rounds exactly as a full parser does.</summary>
    public static bool TryPlain<TLetter>(ReadOnlySpan<TLetter> cell, char mark, out double value)
        where TLetter : IBinaryInteger<TLetter>
    {
        value = 0;
        var start = !cell.IsEmpty && uint.CreateTruncating(cell[0]) == '-' ? 1 : 0;
        var markAt = -1;
        ulong digits = 0;
        for (var i = start; i < cell.Length; i++)
        {
            var letter = uint.CreateTruncating(cell[i]);
            var digit = letter - '0';
            if (digit <= 9)
            {
                digits = (digits * 10) + digit;
            }
            else if (letter == mark && markAt < 0 && mark != default)
            {
                markAt = i;
            }
            else
            {
                return false;
            }
        }

        var length = cell.Length - start;
        if (markAt < 0 ? length is 0 or > 19 : length is 1 or > 16)
        {
            return false;
        }

        value = markAt < 0 ? digits : (long)digits / PowersOfTen[cell.Length - 1 - markAt];
        value = start == 0 ? value : -value;
        return true;
    }

    /// <summary>Also takes an exponent, and thousands set off by a space, an apostrophe or the other mark.</summary>
    public static bool TryParse(ReadOnlySpan<char> cell, char mark, out double value)
    {
        value = 0;
        if (cell.Length > Longest)
        {
            return false;
        }

        // A spreadsheet's accounting formats: (1.5) and 1.5- are negative.
        if (cell is ['(', >= '0' and <= '9', .., ')'] or [>= '0' and <= '9', .., '-'])
        {
            var digits = cell[(cell[0] == '(' ? 1 : 0)..^1];
            var read = digits[^1] != '-' && TryParse(digits, mark, out value);
            value = -value;
            return read;
        }

        Span<char> plain = stackalloc char[Longest];
        var length = 0;
        var run = 0;
        var grouped = false;
        var whole = true;
        foreach (var written in cell.TrimStart('\''))
        {
            var c = written is >= '！' and <= '～' ? (char)(written - '！' + '!') : written;
            if (c != mark && c is '.' or ',' or ' ' or '\'' or '’' or '\u00A0' or '\u202F' or '\u2009')
            {
                if (!whole || (grouped ? run != 3 : run is 0 or > 3 || plain[length - run] == '0'))
                {
                    return false;
                }

                (grouped, run) = (true, 0);
                continue;
            }

            if (char.IsAsciiDigit(c))
            {
                run += whole ? 1 : 0;
            }
            else if (length > 0 || c == mark)
            {
                whole = false;
            }

            plain[length++] =
                c == mark ? '.'
                : c is '−' or '–' ? '-'
                : c;
        }

        return (!grouped || run == 3)
            && double.TryParse(plain[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value);
    }
}
