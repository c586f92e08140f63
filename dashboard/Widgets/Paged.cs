using System.Globalization;

namespace CraneMonitor.Dashboard.Widgets;

/// <param name="Number">From 1.</param>
/// <param name="Skipped">Items on the pages before.</param>
public sealed record Paged<T>(IReadOnlyList<T> Items, int Number, int Pages, int Skipped, int Total);

internal static class Paging
{
    /// <param name="asked">As the address has it. Anything that is no page gives the nearest one.</param>
    public static Paged<T> Page<T>(this IReadOnlyList<T> all, string? asked, int size)
    {
        var pages = Math.Max(1, (all.Count + size - 1) / size);
        var number = int.TryParse(asked, CultureInfo.InvariantCulture, out var wanted)
            ? Math.Clamp(wanted, 1, pages)
            : 1;
        return new([.. all.Skip((number - 1) * size).Take(size)], number, pages, (number - 1) * size, all.Count);
    }
}
