using System.Text;
using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Telemetry.Influx;

/// <summary>Telemetry in InfluxDB: the measurement <c>crane</c>, the tags <c>machine</c> and <c>motion</c>, and a field for each signal.</summary>
internal sealed class InfluxStore(InfluxSettings settings) : ITelemetryStore, IDisposable
{
    public const int PageSize = 10_000;
    private const int LinesPerRequest = 5000;
    private const int RequestsAtOnce = 3;
    private const long NarrowestWindowMs = 60_000;

    private readonly InfluxConnection _connection = new(settings);

    public async Task WriteAsync(IReadOnlyList<MotionSeries> batch, CancellationToken cancel = default)
    {
        TelemetryRefusedException? refusal = null;

        // Side by side, unless a motion stands twice, where the later must win.
        var order = new ParallelOptions
        {
            MaxDegreeOfParallelism =
                batch.DistinctBy(series => (series.Machine, series.Motion)).Count() == batch.Count ? RequestsAtOnce : 1,
        };
        await Parallel.ForEachAsync(Requests(batch), order, async (lines, _) =>
        {
            try
            {
                await _connection.WriteAsync(lines, cancel);
            }
            catch (TelemetryRefusedException error)
            {
                // InfluxDB keeps the good lines of a request, so the requests after it get the same chance.
                refusal ??= error;
            }
        });

        if (refusal is not null)
        {
            throw refusal;
        }
    }

    public IAsyncEnumerable<MotionSample[]> ReadAsync(
        string machine,
        IReadOnlyList<string> motions,
        long from,
        long to,
        CancellationToken cancel = default
    )
    {
        // The whole range is asked for first, which skips empty years at no cost. InfluxDB 3 Core refuses
        // a query that spans too many files; then the window narrows, and widens again where it finds nothing.
        var windows = motions.Select(_ => MotionSeries.EndOfTime).ToArray();
        return TimeOrderMerge.ReadAsync(motions.Count, from, to, ReadPageAsync, cancel);

        async ValueTask<long> ReadPageAsync(
            int motion,
            long start,
            long end,
            List<Sample> page,
            CancellationToken token
        )
        {
            end = Math.Min(end, start + windows[motion]);
            var select = FormattableString.Invariant(
                $"SELECT {InfluxRows.Fields} {From(machine, start, end)} AND motion = {Quoted(motions[motion])} LIMIT {PageSize}"
            );
            try
            {
                var cutShort = await _connection.QueryAsync(
                    HttpMethod.Get,
                    select,
                    result => InfluxRows.Read(result, page),
                    token
                );
                windows[motion] = Math.Min(MotionSeries.EndOfTime, windows[motion] * (page.Count == 0 ? 2 : 1));
                return cutShort || page.Count == PageSize ? page[^1].Time + 1 : end;
            }
            catch (IOException error) when (IsTooWide(error, start, end))
            {
                windows[motion] = (end - start) / 2;
                return start;
            }
        }
    }

    public async Task<bool> CanDeleteAsync(CancellationToken cancel = default) =>
        await _connection.VersionAsync(cancel) != 3;

    public async Task<TimeSpan?> RetentionAsync(CancellationToken cancel = default)
    {
        var stated = await _connection.RetentionAsync(cancel) ?? TimeSpan.FromDays(settings.RetentionDays ?? 0);
        return stated > TimeSpan.Zero ? stated : null;
    }

    public async Task DeleteAsync(string machine, long from, long to, CancellationToken cancel = default)
    {
        (from, to) = (Math.Max(from, 0), Math.Min(to, MotionSeries.EndOfTime));
        if (from < to)
        {
            await (
                await _connection.VersionAsync(cancel) switch
                {
                    1 => _connection.QueryAsync(
                        HttpMethod.Post,
                        $"DELETE {From(machine, from, to)}",
                        _ => true,
                        cancel
                    ),
                    2 => _connection.DeleteFromBucketAsync(
                        $"_measurement=\"{InfluxRows.Measurement}\" AND machine={Quoted(machine, '"')}",
                        from,
                        to,
                        cancel
                    ),
                    _ => throw new InputException(ITelemetryStore.CannotDelete),
                }
            );
        }
    }

    public async Task<List<(string Machine, string Motion)>> ListSeriesAsync(CancellationToken cancel)
    {
        // Without a time, InfluxDB 3 looks at the last day only.
        var series = new List<(string, string)>();
        await AddAsync(0, MotionSeries.EndOfTime);
        return [.. series.Distinct()];

        async Task AddAsync(long from, long to)
        {
            try
            {
                foreach (var machine in await TagValuesAsync($"machine WHERE {During(from, to)}"))
                {
                    series.AddRange(
                        (
                            await TagValuesAsync($"motion WHERE {During(from, to)} AND machine = {Quoted(machine)}")
                        ).Select(motion => (machine, motion))
                    );
                }
            }
            catch (IOException error) when (IsTooWide(error, from, to))
            {
                await AddAsync(from, (from + to) / 2);
                await AddAsync((from + to) / 2, to);
            }
        }

        Task<List<string>> TagValuesAsync(string key) =>
            _connection.QueryAsync(
                HttpMethod.Get,
                $"SHOW TAG VALUES FROM {InfluxRows.Measurement} WITH KEY = {key}",
                result => InfluxRows.Of(result).Select(row => row[1].GetString()!).ToList(),
                cancel
            );
    }

    public void Dispose() => _connection.Dispose();

    private static IEnumerable<string> Requests(IReadOnlyList<MotionSeries> batch)
    {
        var lines = new StringBuilder();
        var count = 0;
        foreach (var series in batch)
        {
            var key = InfluxRows.SeriesKey(series);
            foreach (var sample in series.InOrder())
            {
                InfluxRows.AppendLine(lines, key, sample);
                if (++count % LinesPerRequest == 0)
                {
                    yield return lines.ToString();
                    lines.Clear();
                }
            }
        }

        if (lines.Length > 0)
        {
            yield return lines.ToString();
        }
    }

    private static bool IsTooWide(IOException error, long from, long to) =>
        error.Message.Contains("file limit", StringComparison.OrdinalIgnoreCase) && to - from > NarrowestWindowMs;

    private static string From(string machine, long from, long to) =>
        $"FROM {InfluxRows.Measurement} WHERE machine = {Quoted(machine)} AND {During(from, to)}";

    private static string During(long from, long to) =>
        FormattableString.Invariant($"time >= {from * 1_000_000} AND time < {to * 1_000_000}");

    private static string Quoted(string text, char quote = '\'') =>
        $"{quote}{text.Replace("\\", "\\\\").Replace($"{quote}", $"\\{quote}").Replace("\n", "\\n")}{quote}";
}
