using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Logs;

/// <summary>Ties columns to signals: by the maps first, then by their own names.</summary>
internal sealed class LayoutBuilder(LogTable table, IReadOnlyList<ColumnMap> maps, IReadOnlyList<string> motions)
{
    private readonly List<SignalColumn> _signals = [];
    private readonly List<LogColumn> _columns = [];
    private readonly List<string> _warnings = [];
    private readonly HashSet<Heading> _used = [];
    private readonly bool _signalsAreMapped = maps.Any(map => map.Signal is not null);
    private Heading? _motion;

    private IEnumerable<Heading> Unused => table.Headings.Where(heading => !_used.Contains(heading));

    private string Present => $"The columns are {Shown.List([.. table.Headings.Select(heading => heading.Text)])}.";

    public static Layout Build(LogTable table, IReadOnlyList<ColumnMap> maps, IReadOnlyList<string> motions) =>
        new LayoutBuilder(table, maps, motions).Build();

    private Layout Build()
    {
        var time = FindTime();
        FindMotion();
        foreach (var map in maps.Where(map => map.Signal is not null))
        {
            Add(Resolve(map)[0], map.Signal!, map.Motion, mapped: true);
        }

        foreach (var heading in Unused.Where(heading => heading.Signal is not null).ToList())
        {
            AddByName(heading, heading.Signal!);
        }

        CheckUnused();
        return _signals.Count > 0
            ? new Layout(time, _motion, [.. _signals], _columns, _warnings)
            : throw table.HeaderError(
                $"no column is a signal ({string.Join(", ", LogSignal.All.Select(signal => signal.Name))}). Name them with --map{Guesses()}. {Present}"
            );
    }

    private TimeColumns FindTime()
    {
        var sources = maps.FirstOrDefault(map => map.Target == ColumnMap.Time) is { } map
            ? Resolve(map)
            : [.. MapGuesser.TimeColumns(table.Headings).Select(heading => new ColumnSource(heading))];
        if (sources.Count == 0)
        {
            throw table.HeaderError(
                $"it is not clear which column holds the time. Name it ts, or give --map ts=COLUMN. {Present}"
            );
        }

        foreach (var source in sources)
        {
            Use(source.Heading, ColumnMap.Time, null);
        }

        return TimeUnits.Of(sources, table);
    }

    private void FindMotion()
    {
        var map = maps.FirstOrDefault(map => map.Target == ColumnMap.MotionName);
        _motion =
            map is null ? Unused.FirstOrDefault(heading => heading.Key == ColumnMap.MotionName)
            : map.Source.Length == 0 ? null
            : Resolve(map)[0].Heading;
        if (_motion is not null)
        {
            Use(_motion, ColumnMap.MotionName, null);
        }
    }

    private void AddByName(Heading heading, LogSignal signal)
    {
        var motion = heading.Motion is null ? null : ColumnMap.FindMotion(heading.Motion, motions);
        if (heading.Motion is not null && motion is null)
        {
            Doubt(
                $"column {heading} names a motion that the machine lacks. {Spelling.Suggest(heading.Motion, motions)}"
            );
        }
        else if (motion is null && _motion is null && motions.Count != 1)
        {
            Doubt(
                $"column {heading} does not say which motion it belongs to. Add a motion column, or give --map {Example(signal, heading)}."
            );
        }
        else if (!maps.Any(map => map.Signal == signal && (map.Motion == motion || motions.Count == 1)))
        {
            Add(new ColumnSource(heading), signal, motion, mapped: false);
        }
    }

    private void Add(ColumnSource source, LogSignal signal, int? motion, bool mapped)
    {
        if (motion is null && _motion is null)
        {
            motion =
                motions.Count == 1
                    ? 0
                    : throw table.HeaderError(
                        $"the log has no motion column, so the map of {signal.Name} must name the motion, as in --map {Example(signal, source.Heading)}."
                    );
        }

        var target = motion is { } index ? $"{motions[index]}.{signal.Name}" : signal.Name;
        if (_signals.Find(other => other.Signal == signal && other.Motion == motion) is { } rival)
        {
            throw table.HeaderError(
                $"columns {rival.Heading} and {source.Heading} both give {target}. Remove one, or choose with --map."
            );
        }

        var (unit, scale, offset) = ColumnUnits.Of(source, signal, target, table);

        // Later columns win within a row, so one for a single motion goes after one for all.
        _signals.Insert(
            motion is null ? 0 : _signals.Count,
            new SignalColumn(
                source.Heading,
                signal,
                motion,
                mapped && _motion is not null,
                unit,
                scale,
                offset,
                source.Inverted
            )
        );
        Use(source.Heading, target, unit);
    }

    // Leaving out a column that was meant as a signal would lower the result unseen.
    private void CheckUnused()
    {
        foreach (var heading in Unused.Where(heading => heading.Signal is null))
        {
            if (
                MapGuesser.Resembles(heading, motions) is ({ } signal, var motion)
                && !_signals.Exists(column =>
                    column.Signal == signal && (motion is null || column.Motion is null || column.Motion == motion)
                )
            )
            {
                var name = motion is { } index ? $"{motions[index]}.{signal.Name}" : signal.Name;
                Doubt(
                    $"column {heading} is not a signal. Did you mean '{name}'? Rename it, or give --map {Example(signal, heading, motion)} with its unit."
                );
            }
        }
    }

    private void Doubt(string problem)
    {
        if (!_signalsAreMapped)
        {
            throw table.HeaderError(problem);
        }

        _warnings.Add(table.HeaderError($"{problem} It was left out.").Message);
    }

    private void Use(Heading heading, string target, string? unit)
    {
        if (table.Headings.Count(other => other.Text == heading.Text) > 1)
        {
            throw table.HeaderError($"two columns are named {heading}. Rename or remove one.");
        }

        _used.Add(heading);
        _columns.Add(new LogColumn(heading.Text, target, unit));
    }

    private IReadOnlyList<ColumnSource> Resolve(ColumnMap map)
    {
        if (map.Resolve(table.Headings) is { Count: > 0 } sources)
        {
            return sources;
        }

        var hint = Spelling.Suggest(
            map.Source.Split('[', '*')[0],
            table.Headings.Select(heading => Shown.Plain(heading.Text))
        );
        var encoding = table.Headings.Any(heading => heading.Text.Any(c => c > '~'))
            ? " If their letters look wrong, give --encoding."
            : "";
        throw table.HeaderError(
            $"{map} fits no column. {(hint.StartsWith("Did", StringComparison.Ordinal) ? hint : Present)}{encoding}"
        );
    }

    private string Example(LogSignal signal, Heading heading, int? motion = null)
    {
        var prefix =
            motion is { } index ? motions[index] + "."
            : _motion is null && motions.Count != 1 ? "MOTION."
            : "";
        return Shown.Quote($"{prefix}{signal.Name}={heading.Text}");
    }

    private string Guesses() =>
        MapGuesser
            .Guess(table.Headings, maps, motions)
            .Where(map => !map.StartsWith("ts=", StringComparison.Ordinal))
            .ToList()
            is { Count: > 0 } guesses
            ? $"; these may fit, once their units are added: {Shown.List(guesses)}"
            : ", as in --map 'hoist.load_kg=Load[t]'";
}
