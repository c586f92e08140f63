using System.Globalization;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Logs;

/// <summary>
/// Takes a log's samples in time order, and sets aside the few that are dated far before or after all the rest. A log
/// has no time of arrival, so only its body can show that a date is wrong.
/// </summary>
internal sealed class LoneRows(Action<MotionSample> deliver)
{
    private const int MostTimes = 5;
    private const int FewestTimesOfBody = 20;
    private const int FarDays = 30;
    private const long FarMs = FarDays * 86_400_000L;

    // Stretches with no far step inside, which may yet prove to be the log's lone beginning or end.
    private readonly List<Stretch> _held = [];
    private readonly List<long> _setAside = [];
    private bool _isInBody;
    private bool _hasBody;
    private long? _last;

    public void Add(in MotionSample sample)
    {
        var time = sample.Sample.Time;
        var isFar = _last is null || time - _last > FarMs;
        var isNewTime = time != _last;
        _last = time;
        if (_isInBody && !isFar)
        {
            deliver(sample);
            return;
        }

        if (isFar)
        {
            _isInBody = false;
            _held.Add(new Stretch());
        }

        _held[^1].Samples.Add(sample);
        _held[^1].Times += isNewTime ? 1 : 0;
        if (_held[^1].Times >= FewestTimesOfBody)
        {
            BeginBody();
        }
    }

    public void Finish() => Release(_held.Count, areLone: _hasBody && AreFew(_held.Count));

    /// <summary>Null if none was set aside.</summary>
    public string? Warning(string file)
    {
        if (_setAside.Count == 0)
        {
            return null;
        }

        var times = _setAside.Distinct().Select(time => DateTimeOffset.FromUnixTimeMilliseconds(time));
        var listed = string.Join(", ", times.Select(time => time.ToString("u", CultureInfo.InvariantCulture)));
        return $"{file}: the rows dated {listed} lie over {FarDays} days from the rest of the log, and were left out. "
            + "If those dates are right, give the rows as a log of their own.";
    }

    private void BeginBody()
    {
        var before = _held.Count - 1;
        Release(before, areLone: !_hasBody && AreFew(before));
        Release(1, areLone: false);
        _isInBody = true;
        _hasBody = true;
    }

    private bool AreFew(int stretches) => _held.Take(stretches).Sum(stretch => stretch.Times) <= MostTimes;

    private void Release(int stretches, bool areLone)
    {
        foreach (var sample in _held.Take(stretches).SelectMany(stretch => stretch.Samples))
        {
            if (areLone)
            {
                _setAside.Add(sample.Sample.Time);
            }
            else
            {
                deliver(sample);
            }
        }

        _held.RemoveRange(0, stretches);
    }

    private sealed class Stretch
    {
        public List<MotionSample> Samples { get; } = [];

        public int Times { get; set; }
    }
}
