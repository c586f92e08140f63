using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Logs;

/// <summary>Guesses from their names what columns hold. Only the guess of the time is ever used unasked.</summary>
internal static class MapGuesser
{
    private static readonly string[] NotReadings =
    [
        "torque",
        "angle",
        "limit",
        "max",
        "rated",
        "setpoint",
        "ref",
        "alarm",
        "count",
        "id",
        "wind",
        "temp",
    ];

    /// <summary>The time's column, or those of the date and the time of day. None where it is unclear.</summary>
    public static Heading[] TimeColumns(IReadOnlyList<Heading> headings) =>
        headings.Where(heading => heading.IsTime).ToArray() switch
        {
            var all when Array.Find(all, heading => heading.Key == ColumnMap.Time) is { } plain => [plain],
            [var only] => [only],
            var all when all.Where(heading => heading.Key is "timestamp" or "datetime").ToArray() is [var whole] =>
            [
                whole,
            ],
            [{ IsDate: true } date, { IsDate: false } time] => [date, time],
            [{ IsDate: false } time, { IsDate: true } date] => [date, time],
            _ => [],
        };

    /// <summary>The signal whose name this one nearly is, as with <c>load_kgs</c>, <c>Load</c>, <c>load_t</c> or <c>hoist_load_kg</c>.</summary>
    public static (LogSignal? Signal, int? Motion) Resembles(Heading heading, IReadOnlyList<string> motions)
    {
        var motion = MotionIn(heading, motions);
        var prefix = motion is { } index ? Heading.KeyOf(motions[index]) : "";
        var key = heading.Key.StartsWith(prefix, StringComparison.Ordinal) ? heading.Key[prefix.Length..] : heading.Key;
        return (
            Array.Find(LogSignal.All, signal =>
                (
                    key != "power"
                    && Spelling.Suggest(key, [Heading.KeyOf(signal.Name)]).StartsWith("Did", StringComparison.Ordinal)
                    && key.Length > 4
                )
                || signal.Words.Any(word =>
                    key.StartsWith(word, StringComparison.Ordinal)
                    && (
                        key == word
                        || key[word.Length..] is "open" or "released"
                        || ColumnUnits.Find(key[word.Length..], signal) is not null
                    )
                )
            ),
            motion
        );
    }

    /// <summary>Maps for the columns that <paramref name="given"/> and their own names leave out.</summary>
    public static List<string> Guess(
        IReadOnlyList<Heading> headings,
        IReadOnlyList<ColumnMap> given,
        IReadOnlyList<string> motions
    )
    {
        var targets = given.Select(map => map.Target).ToHashSet();
        targets.UnionWith(
            headings
                .Where(heading => heading.Signal is not null)
                .Select(heading => $"{heading.Motion?.ToLowerInvariant()}.{heading.Signal!.Name}".TrimStart('.'))
        );
        var taken = given.SelectMany(map => map.Resolve(headings)).Select(source => source.Heading).ToHashSet();
        List<string> guesses = [];
        if (targets.Add(ColumnMap.Time) && TimeColumns(headings) is [{ Key: not ColumnMap.Time }, ..] time)
        {
            guesses.Add($"ts={string.Join('+', time.Select(heading => heading.Text))}");
        }

        var rowsNameMotions =
            targets.Contains(ColumnMap.MotionName) || headings.Any(heading => heading.Key == ColumnMap.MotionName);
        foreach (
            var heading in headings.Where(heading =>
                !heading.IsKnown && !taken.Contains(heading) && heading.Text.Length < 200
            )
        )
        {
            var words = heading.Words;
            var signal = Resembles(heading, motions).Signal
                ?? Array.Find(LogSignal.All, signal => signal.Words.Intersect(words).Any());
            if (signal is null || words.Intersect(NotReadings).Any())
            {
                continue;
            }

            // A load that names no motion is the first one's, which by custom is the hoist.
            var motion = MotionIn(heading, motions)
                ?? (!rowsNameMotions && motions.Count > 0 && (motions.Count == 1 || signal.Index < 2) ? 0 : null);
            var target = motion is { } index ? $"{motions[index]}.{signal.Name}" : signal.Name;
            if (
                (motion is not null || rowsNameMotions)
                && !(motions.Count == 1 && targets.Contains(signal.Name))
                && targets.Add(target)
            )
            {
                guesses.Add(
                    $"{target}={(signal.Name == "brake_closed" && words.Any(word => word is "open" or "released") ? "not " : "")}{heading.Text}"
                );
            }
        }

        return guesses;
    }

    private static int? MotionIn(Heading heading, IReadOnlyList<string> motions) =>
        motions
            .Index()
            .Where(motion => heading.Key.Contains(Heading.KeyOf(motion.Item), StringComparison.Ordinal))
            .OrderByDescending(motion => motion.Item.Length)
            .Select(motion => (int?)motion.Index)
            .FirstOrDefault();
}
