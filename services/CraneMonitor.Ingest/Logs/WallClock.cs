using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Logs;

/// <summary>
/// Turns local times into UTC, in file order. In the hour that repeats in autumn it reads ahead: the place where the clock
/// jumps back parts the two passes, and a stretch without a jump belongs with the nearer of the rows around it.
/// </summary>
/// <param name="readLocal">A row's local time, if it has one.</param>
internal sealed class WallClock(LogTable table, TimeZoneInfo zone, Func<RowSource, long?> readLocal) : IDisposable
{
    /// <summary>A smaller step back is a pair of swapped rows.</summary>
    private const long SmallestJump = DateText.Minute;

    /// <summary>A file that enters one repeated hour more often than this is shuffled, and its order tells nothing.</summary>
    private const int MostVisits = 32;

    private readonly bool _isUtc = zone.Equals(TimeZoneInfo.Utc);
    private readonly Queue<bool> _secondPass = new();
    private readonly Dictionary<long, int> _visits = [];
    private (long Minute, long First, long Second, bool Exists) _offsets = (long.MinValue, 0, 0, false);
    private long? _previous;
    private RowSource? _ahead;

    public TimeZoneInfo Zone => zone;

    /// <summary>The first line whose hour had to be told from rows that are not close to it.</summary>
    public long? UncertainLine { get; private set; }

    /// <returns>False for a time that the zone skips.</returns>
    public bool TryToUtc(ref long time, long line)
    {
        if (_isUtc)
        {
            return true;
        }

        var (_, first, second, exists) = OffsetsAt(time);
        if (first != second && _secondPass.Count == 0)
        {
            ReadAhead(time, line, first, second);
        }

        time -= first != second && _secondPass.Dequeue() ? second : first;
        _previous = time;
        return exists;
    }

    public void Dispose() => _ahead?.Dispose();

    private (long Minute, long First, long Second, bool Exists) OffsetsAt(long local)
    {
        var minute = (local - TimeReader.Earliest) / DateText.Minute;
        if (minute != _offsets.Minute)
        {
            var wall = new DateTime(
                DateTime.UnixEpoch.Ticks + (local * TimeSpan.TicksPerMillisecond),
                DateTimeKind.Unspecified
            );

            // Going by UTC a day to each side also serves zones whose winter is the exception, such as Europe/Dublin.
            long OffsetAt(long ms) =>
                (long)zone.GetUtcOffset(new DateTimeOffset(wall, TimeSpan.Zero).AddMilliseconds(ms)).TotalMilliseconds;
            var (before, after) = (OffsetAt(1 - DateText.Day), OffsetAt(DateText.Day - 1));
            var (early, late) = (OffsetAt(-before) == before, OffsetAt(-after) == after);
            _offsets = (minute, early ? before : after, late || !early ? after : before, early || late);
        }

        return _offsets;
    }

    private void ReadAhead(long start, long line, long first, long second)
    {
        List<long> times = [start];
        long? next = null;
        _ahead ??= table.OpenData();
        while (next is null && _ahead.Next())
        {
            if (_ahead.Line > line && readLocal(_ahead) is { } local)
            {
                var offsets = OffsetsAt(local);
                if (offsets.First != offsets.Second && Math.Abs(local - start) < DateText.Day)
                {
                    times.Add(local);
                }
                else
                {
                    next = local - offsets.First;
                }
            }
        }

        var day = start / DateText.Day;
        _visits[day] = _visits.GetValueOrDefault(day) + 1;
        var passes = _visits[day] > MostVisits ? null : Passes(times, next, line, first, second);
        foreach (
            var pass in passes
                ?? throw InputException.At(
                    table.Name,
                    line,
                    $"this time is in the hour that {zone.Id} repeats in autumn, and the order of the rows does not show which of the two it is. "
                        + "Export the times with their offset, or give the offset as the zone, as in --zone +01:00."
                )
        )
        {
            _secondPass.Enqueue(pass);
        }
    }

    /// <summary>For each time of a stretch inside the repeated hour, whether it is of the second pass.</summary>
    private List<bool>? Passes(List<long> times, long? next, long line, long first, long second)
    {
        var steps = times.Zip(times.Skip(1), (a, b) => b - a).ToList();

        // The jump is one step against many. A sparse log may have no more steps than that, and then its neighbours decide.
        var around = Math.Sign((times[0] - first - _previous) ?? 0) + Math.Sign((next - times[^1] + second) ?? 0);
        var direction = steps.Sum(Math.Sign) + around >= 0 ? 1 : -1;
        List<bool> passes = [direction < 0];
        var jumped = false;
        foreach (var step in steps.Select(step => step * direction))
        {
            if (step < -SmallestJump && jumped)
            {
                return null;
            }

            // Nearly an hour forward, just after the jump, is a swapped row from before it.
            jumped = step < -SmallestJump || (jumped && step < first - second - SmallestJump);
            passes.Add(jumped == direction > 0);
        }

        if (passes.Contains(direction > 0))
        {
            return passes;
        }

        long Distance(long offset) =>
            Math.Min(
                Math.Abs((times[0] - offset - _previous) ?? long.MaxValue),
                Math.Abs((times[^1] - offset - next) ?? long.MaxValue)
            );
        var (asFirst, asSecond) = (Distance(first), Distance(second));
        if (Math.Min(asFirst, asSecond) > SmallestJump || Math.Max(asFirst, asSecond) <= SmallestJump)
        {
            UncertainLine ??= line;
        }

        return _previous is null && next is null ? null : [.. times.Select(_ => asSecond < asFirst)];
    }
}
