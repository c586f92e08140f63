using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Signals;

/// <summary>Divides a motion's time into what was observed, what was silent for a reason, and what was missed.</summary>
internal sealed class Coverage(WorkingHours hours, TimeZoneInfo zone) : ICarried
{
    private bool _begun;
    private long _first;
    private long _last;

    // The calendar is consulted once for each unbroken stretch, not for each sample.
    private long _stretchStart;
    private long _observedMs;
    private double _observedWorking;
    private double _offWorking;
    private double _missed;
    private long _gaps;
    private bool _inGap;

    public void Begin(long time) => (_begun, _first, _last, _stretchStart) = (true, time, time, time);

    public void Add(long from, long to, bool observed, bool explained)
    {
        _last = to;
        if (observed)
        {
            _observedMs += to - from;
            _inGap = false;
            return;
        }

        _observedWorking += hours.SecondsBetween(_stretchStart, from, zone);
        _stretchStart = to;
        var working = hours.SecondsBetween(from, to, zone);
        if (explained)
        {
            _offWorking += working;
        }
        else if (working > 0)
        {
            _missed += working;
            _gaps += _inGap ? 0 : 1;
            _inGap = true;
        }
    }

    public CoverageTotals? Totals() => _begun
        ? new(_first, _last, _observedMs / 1000.0, _observedWorking + hours.SecondsBetween(_stretchStart, _last, zone), _offWorking, _missed, _gaps)
        : null;

    public void Carry(StateCodec state)
    {
        state.Carry(ref _begun);
        state.Carry(ref _first);
        state.Carry(ref _last);
        state.Carry(ref _stretchStart);
        state.Carry(ref _observedMs);
        state.Carry(ref _observedWorking);
        state.Carry(ref _offWorking);
        state.Carry(ref _missed);
        state.Carry(ref _gaps);
        state.Carry(ref _inGap);
    }
}
