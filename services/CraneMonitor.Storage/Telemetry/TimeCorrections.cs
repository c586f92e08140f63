using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Storage.Telemetry;

/// <summary>
/// Which stored samples of a machine count, and at what time. All spans are in the stored time, so one correction
/// never depends on another.
/// </summary>
internal sealed class TimeCorrections
{
    private readonly List<Span> _leftOut = [];
    private readonly List<Span> _shifts = [];
    private readonly HashSet<(string Motion, long Time)> _setAside = [];

    public TimeCorrections(ServiceHistory history)
    {
        foreach (var record in history.Records)
        {
            if (record.Work is LeaveOut { Signal: null } leftOut)
            {
                _leftOut.Add(Span.Of(record.Subject, leftOut, 0));
            }
            else if (record.Work is ClockShift shift)
            {
                _shifts.Add(Span.Of(record.Subject, shift, shift.Milliseconds));
            }
        }

        foreach (var fault in history.ArrivalFaults)
        {
            // A stray counts once somebody has said when it was really taken.
            var isStray = fault.Kind == ArrivalFaultKind.StrayTime;
            var times = fault.SetAside.Where(time => !isStray || ShiftOf(fault.Motion, time) is null);
            _setAside.UnionWith(times.Select(time => (fault.Motion, time)));
        }
    }

    /// <summary>Oldest record first.</summary>
    public IReadOnlyList<Span> Shifts => _shifts;

    /// <summary>Whether the samples that count from that time on may be other than the stored ones.</summary>
    public bool AppliesFrom(long time) =>
        _leftOut.Exists(span => span.To > time)
        || _shifts.Exists(span => span.To + Math.Max(0, span.ShiftMs) > time)
        || _setAside.Any(sample => sample.Time >= time);

    public bool Drops(string motion, long stored)
    {
        foreach (var span in _leftOut)
        {
            if (span.Contains(motion, stored))
            {
                return true;
            }
        }

        return _setAside.Count > 0 && _setAside.Contains((motion, stored));
    }

    /// <summary>Of two shifts that cover a sample, the later record stands.</summary>
    public Span? ShiftOf(string motion, long stored)
    {
        for (var index = _shifts.Count - 1; index >= 0; index--)
        {
            if (_shifts[index].Contains(motion, stored))
            {
                return _shifts[index];
            }
        }

        return null;
    }

    public long CountedAt(string motion, long stored) => stored + (ShiftOf(motion, stored)?.ShiftMs ?? 0);

    /// <summary>No sample that is stored from that time on counts before the result.</summary>
    public long EarliestCounted(long stored) =>
        _shifts
            .Where(span => span.To > stored)
            .Select(span => Math.Max(span.From, stored) + span.ShiftMs)
            .Append(stored)
            .Min();

    /// <summary>No sample that counts from that time on is stored before the result.</summary>
    public long EarliestStored(long counted) =>
        _shifts
            .Where(span => span.To + span.ShiftMs > counted)
            .Select(span => Math.Max(span.From, counted - span.ShiftMs))
            .Append(counted)
            .Min();

    /// <param name="Motion">Empty for all of them.</param>
    /// <param name="To">Not included.</param>
    internal sealed record Span(string Motion, long From, long To, long ShiftMs)
    {
        public static Span Of(string motion, Correction correction, long shiftMs) =>
            new(motion, correction.From.ToUnixTimeMilliseconds(), correction.To.ToUnixTimeMilliseconds(), shiftMs);

        public bool IsFor(string motion) => Motion.Length == 0 || Motion == motion;

        public bool Contains(string motion, long time) => time >= From && time < To && IsFor(motion);
    }
}
