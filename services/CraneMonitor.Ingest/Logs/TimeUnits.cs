namespace CraneMonitor.Ingest.Logs;

/// <summary>Settles the unit or zone that the map, the heading and the units row state for the time.</summary>
internal static class TimeUnits
{
    private const string Serial = "excel";

    public static double? Milliseconds(string unit) =>
        unit.ToLowerInvariant() switch
        {
            "ns" => 1e-6,
            "us" or "µs" or "μs" => 1e-3,
            "ms" or "msec" or "milliseconds" => 1,
            "s" or "sec" or "seconds" => 1e3,
            "min" or "minutes" => 60e3,
            "h" or "hours" => 3600e3,
            "d" or "days" => DateText.Day,
            _ => null,
        };

    public static TimeColumns Of(IReadOnlyList<ColumnSource> sources, LogTable table)
    {
        if (sources.Any(source => source is not { Scale: null, Offset: 0 }))
        {
            throw table.HeaderError(
                "the map of ts takes no scale or offset. Give a unit, as in 'ts=Time[ms]', and move the clock with --shift."
            );
        }

        var mapped = sources.Select(source => source.Unit).OfType<string>().ToList();
        if (mapped.Find(unit => Milliseconds(unit) is null && !Heading.Same(unit, Serial)) is { } unknown)
        {
            throw table.HeaderError(
                $"{Shown.Quote(unknown)} is not a unit of ts. Use one of: ns, us, ms, s, min, h, d, {Serial}. For a zone, give --zone."
            );
        }

        // Anything else that stands there describes the form, as "dd.mm.yyyy" does.
        List<string> stated =
        [
            .. mapped,
            .. sources
                .SelectMany(source =>
                    new[] { source.Heading.Bracketed, source.Heading.UnitBelow, Suffix(source.Heading) }
                )
                .OfType<string>(),
        ];
        var units = stated.Select(Milliseconds).OfType<double>().Distinct().ToList();
        var zones = stated.Select(LogFlags.FindZone).OfType<TimeZoneInfo>().DistinctBy(zone => zone.Id).ToList();
        return units.Count > 1 || zones.Count > 1
            ? throw table.HeaderError(
                $"the time is said to be in each of {Shown.List(stated)}. Correct the one that is wrong."
            )
            : new TimeColumns(
                sources[0].Heading,
                sources.ElementAtOrDefault(1)?.Heading,
                units.Count == 1 ? units[0] : null,
                stated.Exists(unit => Heading.Same(unit, Serial)),
                zones.FirstOrDefault()
            );
    }

    private static string? Suffix(Heading heading) =>
        heading.Words is [_, .., var last] && last is "ns" or "us" or "ms" or "s" or "utc" ? last : null;
}
