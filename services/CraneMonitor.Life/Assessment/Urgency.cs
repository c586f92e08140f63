namespace CraneMonitor.Life.Assessment;

public static class Urgency
{
    /// <summary>The order in which parts need attention: by status, then by the likely date of the limit, then by the life used.</summary>
    public static IComparer<ComponentLife> MostFirst { get; } =
        Comparer<ComponentLife>.Create((a, b) => Rank(a).CompareTo(Rank(b)));

    private static (int, DateOnly, double) Rank(ComponentLife part) =>
        (-(int)part.Status, part.Forecast.Likely ?? DateOnly.MaxValue, -part.Judged);
}
