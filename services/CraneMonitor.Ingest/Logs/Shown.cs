using System.Globalization;

namespace CraneMonitor.Ingest.Logs;

/// <summary>A file's text as messages show it: short, and without characters that steer a terminal.</summary>
internal static class Shown
{
    private const int Longest = 80;
    private const int MostListed = 30;

    public static string Quote(ReadOnlySpan<char> text) => $"'{Plain(text)}'";

    public static string Plain(ReadOnlySpan<char> text) =>
        string.Concat(text[..Math.Min(text.Length, Longest)].ToArray().Select(c => char.IsControl(c) ? '?' : c))
        + (text.Length > Longest ? "…" : "");

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(MostListed).Select(name => Quote(name))) + (names.Count > MostListed ? ", …" : "");

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);
}
