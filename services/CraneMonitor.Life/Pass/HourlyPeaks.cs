using System.Runtime.CompilerServices;

namespace CraneMonitor.Life.Pass;

/// <summary>The highest measured load in each of the last hours, enough of them for the longest day. They let a chart of a year keep its peaks.</summary>
internal sealed class HourlyPeaks : ICarried
{
    private const long HourMs = 3_600_000;
    private const int Kept = 26;

    // The newest hour is last. −1 where no load was measured.
    private double[] _peaks = [.. Enumerable.Repeat(-1.0, Kept)];
    private long _end = long.MinValue;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long time, double load)
    {
        if (time >= _end)
        {
            MoveOnTo(time);
        }

        if (load > _peaks[Kept - 1])
        {
            _peaks[Kept - 1] = load;
        }
    }

    public List<HourPeak> Totals() =>
        [
            .. _peaks
                .Select((load, index) => (Load: load, Index: index))
                .Where(hour => hour.Load >= 0)
                .Select(hour => new HourPeak(_end - (Kept - hour.Index) * HourMs, hour.Load)),
        ];

    public void Carry(StateCodec state)
    {
        state.Carry(ref _peaks);
        state.Carry(ref _end);
    }

    private void MoveOnTo(long time)
    {
        var end = (long)Math.Floor(time / (double)HourMs) * HourMs + HourMs;
        var passed = _end == long.MinValue ? Kept : (int)Math.Min(Kept, (end - _end) / HourMs);
        _peaks.AsSpan(passed).CopyTo(_peaks);
        _peaks.AsSpan(Kept - passed).Fill(-1);
        _end = end;
    }
}
