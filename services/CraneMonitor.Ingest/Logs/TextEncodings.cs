using System.Buffers;
using System.Text;
using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Logs;

/// <summary>Tells a text's encoding from its first bytes.</summary>
internal static class TextEncodings
{
    private static readonly Encoding[] Marked =
    [
        Encoding.UTF32,
        new UTF32Encoding(true, true),
        Encoding.UTF8,
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
    ];

    // Š Ť Ž š ś ť ž ź ą ě ř ů in Windows-1250. Windows-1252 has rarer letters there.
    private static readonly SearchValues<byte> CentralEuropean = SearchValues.Create([
        0x8A,
        0x8D,
        0x8E,
        0x9A,
        0x9C,
        0x9D,
        0x9E,
        0x9F,
        0xB9,
        0xEC,
        0xF8,
        0xF9,
    ]);

    public static void RegisterCodePages() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Encoding? Find(string name)
    {
        RegisterCodePages();
        try
        {
            return name.ToLowerInvariant() switch
            {
                "utf8" => Encoding.UTF8,
                "utf16" => Encoding.Unicode,
                ['c', 'p', '1', '2', '5', var digit] => Encoding.GetEncoding($"windows-125{digit}"),
                _ => Encoding.GetEncoding(name),
            };
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <param name="names">Names that the file should hold. They decide between code pages, which differ in nothing else that is read.</param>
    public static Encoding Detect(LogFile file, Encoding? given, IReadOnlyList<string> names)
    {
        var head = file.Head;
        var encoding = Array.Find(Marked, marked => head.AsSpan().StartsWith(marked.Preamble))
            ?? given
            ?? Unmarked(head, names);

        // Zeros at the end are what a power cut leaves.
        var text = encoding.GetString(head, 0, Math.Min(head.Length, 4096)).TrimEnd('\0');
        if (text.Count(c => char.IsControl(c) && !char.IsWhiteSpace(c)) > 1 + (text.Length / 50))
        {
            throw new InputException(
                head is [0xD0, 0xCF, 0x11, 0xE0, ..]
                    ? $"{file.Name} is an old .xls workbook, or has a password. Save it as XLSX without one, or as CSV."
                    : $"{file.Name} is not text or an XLSX workbook. Export the log as CSV, or name its --encoding."
            );
        }

        return encoding;
    }

    private static Encoding Unmarked(byte[] head, IReadOnlyList<string> names)
    {
        // In UTF-16, every other byte of digits and Latin letters is zero.
        var pairs = head.Take(512).Chunk(2).Where(pair => pair.Length == 2).ToList();
        if (pairs.Count(pair => pair is [not 0, 0]) * 2 > pairs.Count)
        {
            return Encoding.Unicode;
        }

        if (pairs.Count(pair => pair is [0, not 0]) * 2 > pairs.Count)
        {
            return Encoding.BigEndianUnicode;
        }

        // Text in a code page hardly ever forms valid sequences, so a stray byte among many of them is damage to UTF-8.
        var beyondAscii = Encoding.UTF8.GetString(head).TrimEnd('\uFFFD').Where(c => !char.IsAscii(c)).ToList();
        if (beyondAscii.Count(c => c == '\uFFFD') * 2 <= beyondAscii.Count)
        {
            return Encoding.UTF8;
        }

        RegisterCodePages();
        int[] pages = head.AsSpan().ContainsAny(CentralEuropean) ? [1250, 1252] : [1252, 1250];
        return pages
            .Select(Encoding.GetEncoding)
            .MaxBy(page =>
            {
                var text = page.GetString(head);
                return names.Count(name => text.Contains(name, StringComparison.OrdinalIgnoreCase));
            })!;
    }
}
