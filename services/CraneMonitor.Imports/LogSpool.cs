using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Imports;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Imports;

/// <summary>A log's samples, compressed in a temporary file until all of it has been checked.</summary>
internal sealed class LogSpool : IDisposable
{
    public const int StretchSamples = 32_768;

    private readonly FileStream _file;
    private readonly List<(long From, long To, int Length)> _stretches = [];
    private readonly List<Sample>[] _open;
    private readonly MotionSeries[] _series;
    private int _count;
    private long _from;
    private long _last;

    public LogSpool(string machine, IReadOnlyList<string> motions)
    {
        _file = new(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.Delete,
            4096,
            FileOptions.DeleteOnClose
        );
        _open = [.. motions.Select(_ => new List<Sample>())];
        _series = [.. motions.Select((motion, index) => new MotionSeries(machine, motion, _open[index]))];
    }

    /// <summary>FNV-1a over whole words. It only prompts a warning, so it need not be strong.</summary>
    public long Fingerprint { get; private set; }

    public double? HeaviestKg { get; private set; }

    public int Count => _stretches.Count;

    public void Add(MotionSample next)
    {
        var sample = next.Sample;
        if (_count >= StretchSamples && sample.Time != _last)
        {
            Flush();
        }

        Mix((_count == 0 && Count == 0 ? 0 : sample.Time - _last) ^ ((long)next.Motion << 48));
        Mix(sample.LoadKg.GetHashCode() ^ ((long)sample.PositionM.GetHashCode() << 32));
        Mix(sample.ForceKn.GetHashCode() ^ ((long)sample.SpeedMps.GetHashCode() << 32) ^ (long)sample.BrakeClosed);
        HeaviestKg = sample.LoadKg > (HeaviestKg ?? double.MinValue) ? sample.LoadKg : HeaviestKg;
        (_from, _last) = (_count++ == 0 ? sample.Time : _from, sample.Time);
        _open[next.Motion].Add(sample);
    }

    public void Flush()
    {
        if (_count > 0)
        {
            var bytes = SampleBlock.Encode(_series);
            _file.Write(bytes);
            _stretches.Add((_from, _last, bytes.Length));
            Array.ForEach(_open, samples => samples.Clear());
            _count = 0;
        }
    }

    public IEnumerable<LogStretch> Stretches()
    {
        _file.Position = 0;
        foreach (var (from, to, length) in _stretches)
        {
            var bytes = new byte[length];
            _file.ReadExactly(bytes);
            yield return new(from, to, bytes);
        }
    }

    public void Dispose() => _file.Dispose();

    private void Mix(long word) => Fingerprint = unchecked((Fingerprint ^ word) * 1_099_511_628_211);
}
