using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Screening;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Alerts.Events;

/// <summary>
/// A load above the threshold. A moving machine adds to the reading by its own acceleration, and as much again as its
/// rope rings. So a reading within that allowance counts only once it has outlasted the ramp and a swing of the ring,
/// or once a load that swings through the threshold has lain above it, on average, by more than any ramp can add.
/// </summary>
internal sealed class OverloadDetector(Motion motion, RuleSetting setting) : Detector(Rule.Overload, motion, setting)
{
    private const double DeadBandPercent = 10;
    private const double SwingPercent = 3;
    private const long RingDiesMs = 5000;
    private const long Never = long.MinValue / 2;

    // Slow polling may catch the crest of several swings in a row, but hardly of so many.
    private const int FewestReadings = 6;

    // A gateway that sends the load more often than this has only been cut off in the middle of a batch, and its
    // silence proves nothing.
    private const long SparseMs = 1000;
    private const long SlowestPollMs = 10_000;

    private readonly double _allowancePercent = 100 * motion.SurgeKg / motion.RatedLoad;
    private readonly long _surgeMs = (long)(1000 * (motion.Speed / motion.Acceleration + Math.Tau / motion.Ring));

    // The impulse of going from full speed down to full speed up, in per cent of rated load times seconds.
    private readonly double _surgeImpulse =
        100 * motion.SurgeKg / motion.RatedLoad * motion.Speed / motion.Acceleration;

    private readonly GlitchWatch _glitches = new();

    private DriveState _drive = new();
    private long _movedAt = Never;
    private double _percent;
    private long _loadAt = Never;
    private bool _isSparse;
    private long _pollMs;
    private double _crest;
    private long _swungAt = Never;

    // While every reading is above the threshold, and while their mean is.
    private Excursion _above;
    private Excursion _meanAbove;
    private bool _isBeyondDoubt;

    public override void Add(in ScreenedSample sample)
    {
        _drive.Hold(sample, Motion);
        _movedAt = _drive.IsDriven || sample.Has(SampleFlags.Ran) ? sample.Time : _movedAt;
        Confirm(sample.Time);
        if (sample.IsFaulty(SignalSet.Load))
        {
            _above = default;
            _meanAbove = default;
        }
        else if (!double.IsNaN(sample.Load))
        {
            AddLoad(sample.Time, 100 * sample.Load / Motion.RatedLoad);
        }
    }

    public override void Wait(long time)
    {
        if ((_isSparse || _glitches.HasSuspect) && !IsOpen)
        {
            Confirm(time);
        }
    }

    private void AddLoad(long time, double percent)
    {
        var isAbove = percent > Setting.Threshold + 1e-9;
        if (_glitches.Add(time, percent, isAbove))
        {
            _above = default;
            _meanAbove = default;
        }
        else if (!isAbove && !IsOpen && _isBeyondDoubt)
        {
            // The reading before this one may have waited for it.
            Confirm(_loadAt);
        }

        var milliseconds = time - _loadAt;
        _isSparse = milliseconds > SparseMs;
        _pollMs = milliseconds is > 0 and <= SlowestPollMs ? milliseconds : _pollMs;
        _meanAbove.Excess += (_percent - Setting.Threshold) * Math.Min(milliseconds, _pollMs) / 1000;
        _loadAt = time;
        _percent = percent;
        NoteSwing(time, percent);

        _meanAbove = _meanAbove.Readings > 0 && _meanAbove.Excess > 0 ? _meanAbove : default;
        if (isAbove || _meanAbove.Readings > 0)
        {
            _meanAbove.Add(time, percent);
        }

        if (isAbove)
        {
            var hangsStill = _drive.BrakeClosed == Switch.On && time - Math.Max(_movedAt, _swungAt) > RingDiesMs;
            _isBeyondDoubt &= _above.Readings > 0;
            _isBeyondDoubt |= hangsStill || percent > Setting.Threshold + _allowancePercent;
            _above.Add(time, percent);
            Confirm(time);
            return;
        }

        _above = default;
        if (percent <= Setting.Threshold - DeadBandPercent && IsOpen)
        {
            _meanAbove = default;
            End(time);
        }
    }

    // Setting a load down is no swing.
    private void NoteSwing(long time, double percent)
    {
        var hasFallen = percent < _crest - SwingPercent;
        _swungAt = hasFallen && percent > Setting.Threshold / 2 ? time : _swungAt;
        _crest = hasFallen ? percent : Math.Max(_crest, percent);
    }

    private void Confirm(long time)
    {
        if (_above.Readings == 0 || _glitches.IsUndecidedAt(time))
        {
            return;
        }

        // A load that is not sent again when it would have been polled has stayed as it was.
        var isHeld = time - _loadAt >= Math.Max(_surgeMs, _pollMs * 3 / 2);
        var lasted = time - _above.Since;
        var outlastsSurge = lasted >= _surgeMs && (isHeld || _above.Readings >= FewestReadings);
        if (IsOpen || (lasted >= Setting.DelayMs && (_isBeyondDoubt || outlastsSurge)))
        {
            Hold(_above.Since, _loadAt, _above.Highest);
            return;
        }

        var meanOutlastsSurge = time - _meanAbove.Since >= Math.Max(_surgeMs, Setting.DelayMs);
        if (meanOutlastsSurge && _meanAbove.Readings >= FewestReadings && _meanAbove.Excess > _surgeImpulse)
        {
            Hold(_meanAbove.Since, _loadAt, _meanAbove.Highest);
        }
    }

    private struct Excursion
    {
        public long Since;
        public int Readings;
        public double Highest;

        /// <summary>Above the threshold, in per cent times seconds.</summary>
        public double Excess;

        public void Add(long time, double percent)
        {
            Since = Readings++ == 0 ? time : Since;
            Highest = Math.Max(Highest, percent);
        }
    }
}
