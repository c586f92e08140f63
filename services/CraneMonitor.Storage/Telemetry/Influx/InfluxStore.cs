using System.Text;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Telemetry.Influx;

/// <summary>Telemetry in InfluxDB: the measurement <c>crane</c>, the tags <c>machine</c> and <c>motion</c>, and a field for each signal.</summary>
internal sealed class InfluxStore(InfluxSettings settings) : ITelemetryStore, IDisposable
{
    public const int PageSize = 10_000;
    private const int LinesPerRequest = 5000;
    private const long NarrowestWindowMs = 60_000;

    private readonly InfluxConnection _connection = new(settings);

    public async Task WriteAsync(IReadOnlyList<MotionSeries> batch, CancellationToken cancel = default)
    {
        TelemetryRefusedException? refusal = null;
        foreach (var lines in Requests(batch))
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
        }

        if (refusal is not null)
        {
            throw refusal;
        }
    }

    public IAsyncEnumerable<MotionSample[]> ReadAsync(string machine, IReadOnlyList<string> motions, long from, long to, CancellationToken cancel = default)
    {
        // The whole range is asked for first, which skips empty years at no cost. InfluxDB 3 Core refuses
        // a query that spans too many files; then the window narrows, and widens again where it finds nothing.
        var windows = motions.Select(_ => MotionSeries.EndOfTime).ToArray();
        return TimeOrderMerge.ReadAsync(motions.Count, from, to, ReadPageAsync, cancel);

        async ValueTask<long> ReadPageAsync(int motion, long start, long end, List<Sample> page, CancellationToken token)
        {
            end = Math.Min(end, start + windows[motion]);
            var select = FormattableString.Invariant(
                $"SELECT {InfluxRows.Fields} {From(machine, start, end)} AND motion = {Quoted(motions[motion])} LIMIT {PageSize}");
            try
            {
                var cutShort = await _connection.QueryAsync(HttpMethod.Get, select, result => InfluxRows.Read(result, page), token);
                windows[motion] = Math.Min(MotionSeries.EndOfTime, windows[motion] * (page.Count == 0 ? 2 : 1));
                return cutShort || page.Count == PageSize ? page[^1].Time + 1 : end;
            }
            catch (IOException error) when (error.Message.Contains("file limit", StringComparison.OrdinalIgnoreCase) && end - start > NarrowestWindowMs)
            {
                windows[motion] = (end - start) / 2;
                return start;
            }
        }
    }

    public Task DeleteAsync(string machine, long from, long to, CancellationToken cancel = default)
    {
        (from, to) = (Math.Max(from, 0), Math.Min(to, MotionSeries.EndOfTime));
        return from >= to ? Task.CompletedTask : _connection.QueryAsync(HttpMethod.Post, $"DELETE {From(machine, from, to)}", _ => true, cancel);
    }

    public async Task<List<(string Machine, string Motion)>> ListSeriesAsync(CancellationToken cancel)
    {
        // Without a time, InfluxDB 3 looks at the last day only.
        var series = new List<(string, string)>();
        foreach (var machine in await TagValuesAsync("machine WHERE time >= 0"))
        {
            series.AddRange((await TagValuesAsync($"motion WHERE time >= 0 AND machine = {Quoted(machine)}")).Select(motion => (machine, motion)));
        }

        return series;

        Task<List<string>> TagValuesAsync(string key) => _connection.QueryAsync(HttpMethod.Get, $"SHOW TAG VALUES FROM {InfluxRows.Measurement} WITH KEY = {key}", result =>
            result.TryGetProperty("series", out var found) ? found[0].GetProperty("values").EnumerateArray().Select(row => row[1].GetString()!).ToList() : [], cancel);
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

    private static string From(string machine, long from, long to) => FormattableString.Invariant(
        $"FROM {InfluxRows.Measurement} WHERE machine = {Quoted(machine)} AND time >= {from * 1_000_000} AND time < {to * 1_000_000}");

    private static string Quoted(string text) => $"'{text.Replace("\\", "\\\\").Replace("'", "\\'").Replace("\n", "\\n")}'";
}
