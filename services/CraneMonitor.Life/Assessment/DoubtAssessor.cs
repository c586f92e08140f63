using CraneMonitor.Life.Components;
using CraneMonitor.Life.Components.Ropes;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Screening;
using CraneMonitor.Life.Signals;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Assessment;

/// <summary>Time that seemed to be observed or that left no trace, and in which work may have been missed.</summary>
internal readonly record struct HiddenTime(long From, long To, double Seconds, bool SeemedObserved);

/// <summary>Says what a motion's doubts mean now, given the records that people have made since.</summary>
internal sealed class DoubtAssessor
{
    private const long ShownMs = 7 * 86_400_000L;
    private const long LongestTraceMs = 2 * 3_600_000;
    private const long DriftTraceMs = 900_000;
    private const long ShortestMarginMs = 30_000;

    // Of the running time. Heavy lifts use several times their share of a life, so this stays well under 5 %.
    private const double NoticeableShare = 0.015;

    // A lower zero is corrected too, but the cell needs mending.
    private const double FaultyZeroShare = 0.05;
    private const int ResetsOfAFault = 3;
    private const int MostRefusalsShown = 10;

    private readonly Machine _machine;
    private readonly Motion _motion;
    private readonly MotionTotals _totals;
    private readonly ServiceHistory _history;
    private readonly long _now;
    private readonly TimeSpans _entered;
    private readonly List<DoubtSpan> _unsettled;

    public DoubtAssessor(Machine machine, Motion motion, MotionTotals totals, ServiceHistory history, long now)
    {
        _machine = machine;
        _motion = motion;
        _totals = totals;
        _history = history;
        _now = now;
        _entered = new TimeSpans(history.EnteredPeriods(motion.Id).Select(period => (period.From, period.To)));
        var spans = Spans().OrderByDescending(span => span.To).ToList();
        _unsettled = spans.FindAll(span => !IsSettled(span));
        var assessed = spans.ConvertAll(span => (Doubt: Assess(span), IsOpen: IsOpen(span)));
        Open =
        [
            .. assessed
                .Where(one => one.IsOpen)
                .Select(one => one.Doubt)
                .OrderByDescending(doubt => doubt.WithholdsOk)
                .ThenByDescending(doubt => doubt.IsSensorFault)
                .ThenByDescending(doubt => doubt.Lasts)
                .DistinctBy(doubt => doubt.Kind),
        ];
        Past = [.. assessed.Select(one => one.Doubt).Except(Open).Reverse()];
        Hidden = [.. spans.SelectMany(HiddenIn), .. LeftOutAhead()];
    }

    /// <summary>The gravest first, and one of each kind.</summary>
    public IReadOnlyList<SignalDoubt> Open { get; }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<SignalDoubt> Past { get; }

    public IReadOnlyList<HiddenTime> Hidden { get; }

    private static DoubtSpan SpanOf(ArrivalFault fault)
    {
        var kind = fault.Kind switch
        {
            ArrivalFaultKind.Refused => DoubtKind.MessagesRefused,
            ArrivalFaultKind.Damaged => DoubtKind.SamplesDamaged,
            ArrivalFaultKind.StrayTime => DoubtKind.StrayTime,
            _ => DoubtKind.ClockWentBack,
        };
        var seconds = (fault.To - fault.From) * 0.001;
        return new(kind, fault.From, fault.To, fault.To, Lasts: false, fault.Samples, seconds);
    }

    private IEnumerable<DoubtSpan> Spans()
    {
        var last = _totals.Coverage?.Last ?? _now;

        // A position that stands still is also far too slow, which says no more.
        var frozen = _totals
            .Doubts.Where(span => span.Kind is DoubtKind.PositionFrozen or DoubtKind.SpeedFrozen)
            .ToList();
        foreach (var span in _totals.Doubts)
        {
            var isScale = span.Kind is DoubtKind.PositionScale or DoubtKind.SpeedScale;
            var isRepeated = isScale && span.Value == 0 && frozen.Exists(one => one.Lasts || one.To >= span.From);
            if (!isRepeated)
            {
                yield return span.Lasts ? span with { To = Math.Max(span.To, last) } : span;
            }
        }

        // Refusals come in floods, and the pass has made gaps of them already.
        var faults = _history
            .ArrivalFaults.Where(fault => fault.Motion == _motion.Id)
            .ToLookup(fault => fault.Kind == ArrivalFaultKind.Refused);
        foreach (var fault in faults[false].Concat(faults[true].TakeLast(MostRefusalsShown)))
        {
            yield return SpanOf(fault);
        }

        if (last - _now > _motion.Rules.GapMs)
        {
            yield return new(DoubtKind.ClockAhead, _now, last, last + 1, Lasts: true, (last - _now) * 0.001, 0);
        }
    }

    private bool IsSettled(DoubtSpan span)
    {
        var rule = DoubtRule.Of(span.Kind);
        if (span.Kind == DoubtKind.LongStandstill)
        {
            // Its value is how long it took to raise it. What is left beside a confirmation may take as long again.
            return Unaccounted(span).All(part => part.To - part.From < span.Value);
        }

        if (span.Kind is DoubtKind.ValuesFrozen or DoubtKind.MessagesRefused or DoubtKind.SamplesDamaged)
        {
            return !span.Lasts && _history.AccountsFor(_motion.Id, span.From, span.To);
        }

        if (span.Lasts && !rule.MayBeSound)
        {
            return false;
        }

        var since = span.Lasts ? span.RaisedAt : span.To;
        return _history.Records.Any(record => record.At >= since && Settles(record, span.Kind));
    }

    private bool Settles(WorkDone record, DoubtKind kind) =>
        record.Work switch
        {
            DoubtChecked check => record.Subject == _motion.Id
                && check.Doubt == kind
                && DoubtRule.Of(kind).CanBeChecked,
            Calibration => record.Subject == _motion.Id && kind == DoubtKind.SpectrumChanged,
            Inspection => kind == DoubtKind.Snag
                && (record.Subject == "" || _machine.FindComponent(record.Subject)?.Motions.Contains(_motion) == true),
            _ => false,
        };

    // The parts of a span for which nobody has confirmed a standstill or entered use.
    private IEnumerable<(long From, long To)> Unaccounted(DoubtSpan span) => _entered.Outside(span.From, span.To);

    private IEnumerable<HiddenTime> HiddenIn(DoubtSpan span)
    {
        if (span.Kind == DoubtKind.ClockWentBack)
        {
            return [new(span.From, span.To, span.Exposure, SeemedObserved: false)];
        }

        return span.Kind == DoubtKind.LongStandstill
            ? [new(span.From, span.To, span.Exposure, SeemedObserved: true)]
            : [];
    }

    // Work that a fast clock has dated ahead is done already, so leaving it out is a gap before that time has come.
    private IEnumerable<HiddenTime> LeftOutAhead()
    {
        var from = Math.Max(_now, _totals.Coverage?.Last ?? _now);
        foreach (var span in _history.Spans<LeaveOut>(_motion.Id, one => one.Signal is null).All)
        {
            var start = Math.Max(from, span.From);
            if (span.To - start > _motion.Rules.GapMs)
            {
                yield return new(start, span.To, (span.To - start) * 0.001, SeemedObserved: false);
            }
        }
    }

    private bool IsOpen(DoubtSpan span)
    {
        var needsALook = DoubtRule.Of(span.Kind).Aftermath is Aftermath.NeedsALook or Aftermath.Hint;

        // A stray sample is news whatever its date.
        var isRecent = _now - span.To < ShownMs || span.Kind == DoubtKind.StrayTime;
        return _unsettled.Contains(span) && (span.Lasts || needsALook || isRecent || WithholdsOk(span));
    }

    private bool WithholdsOk(DoubtSpan span)
    {
        if (!_unsettled.Contains(span))
        {
            return false;
        }

        var rule = DoubtRule.Of(span.Kind);
        if (span.Lasts && !rule.IsCompensated)
        {
            return true;
        }

        return rule.Aftermath switch
        {
            Aftermath.Undercount => IsNoticeable(span.Kind),
            Aftermath.NeedsALook => span.Kind != DoubtKind.EncoderReset || _machine.Components.Any(WearsByPlace),
            _ => false,
        };
    }

    private bool WearsByPlace(Component component) =>
        component.Motions.Contains(_motion) && (component is Rope || component.CriticalPositions(_motion).Any());

    private bool IsNoticeable(DoubtKind kind)
    {
        var whole = kind == DoubtKind.ClockWentBack ? _totals.ActiveSeconds : _totals.RunningSeconds;
        var exposed = _unsettled.Where(span => span.Kind == kind && !IsChecked(span)).Sum(span => span.Exposure);
        return exposed > NoticeableShare * whole;
    }

    // A check of a fault that lasts, but is compensated, vouches for the time before it was noticed.
    private bool IsChecked(DoubtSpan span) =>
        DoubtRule.Of(span.Kind).IsCompensated
        && _history.Records.Any(record => record.At >= span.RaisedAt && Settles(record, span.Kind));

    private bool IsSensorFault(DoubtSpan span) =>
        _unsettled.Contains(span)
        && span.Kind switch
        {
            DoubtKind.ZeroReadsLow => span.Lasts && -span.Value >= FaultyZeroShare * _motion.RatedLoad,
            DoubtKind.EncoderReset => _unsettled.Count(other => other.Kind == span.Kind) >= ResetsOfAFault,

            // The gateway then counts as silent, which has an alert of its own.
            DoubtKind.ClockAhead => false,
            _ => span.Lasts,
        };

    private SignalDoubt Assess(DoubtSpan span)
    {
        var rule = DoubtRule.Of(span.Kind);
        var words = DoubtWords.Of(_motion, span);
        var trace = TraceOf(span);
        var canBeCheckedNow = !span.Lasts || rule.MayBeSound || (rule.IsCompensated && WithholdsOk(span));
        return new(span.Kind, words.Title, words.Finding, words.Cause, words.Check, At(span.From), At(span.To))
        {
            Signal = SignalName(rule.Signal),
            Lasts = span.Lasts,
            WithholdsOk = WithholdsOk(span),
            IsSensorFault = IsSensorFault(span),
            TraceFrom = At(trace.From),
            TraceTo = At(trace.To),
            SettledBy = [.. rule.SettledBy.Where(kind => canBeCheckedNow || kind != "doubt-checked")],
        };

        static DateTimeOffset At(long time) => DateTimeOffset.FromUnixTimeMilliseconds(time);
    }

    private (long From, long To) TraceOf(DoubtSpan span)
    {
        // A drift hardly shows where it was first noticed. Its wording gives the value that it had last.
        if (DoubtRule.Of(span.Kind).IsCompensated && span.Lasts)
        {
            var lastRaised = _totals.Doubts.Last(one => one.Kind == span.Kind).To;
            return (lastRaised - DriftTraceMs, lastRaised + ShortestMarginMs);
        }

        var shownUntil = Math.Min(span.RaisedAt, span.From + LongestTraceMs);
        var margin = Math.Max(ShortestMarginMs, (shownUntil - span.From) / 3);
        return (span.From - margin, shownUntil + ShortestMarginMs);
    }

    private string? SignalName(SignalSet signal)
    {
        var sendsPull = _motion.Sends?.HasFlag(SignalSet.Force) ?? _motion.Kind == MotionKind.Winch;
        return SignalNames.Of(signal == SignalSet.Load && sendsPull ? SignalSet.Force : signal) is [var name]
            ? name
            : null;
    }
}
