using CraneMonitor.Life.Components;
using CraneMonitor.Life.Components.Ropes;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Life.Maintenance;

/// <summary>What an inspection means for a part's status.</summary>
public sealed record Judgement(Verdict Verdict, string Reason, long At);

/// <summary>A machine's maintenance records, in the order of their times. Immutable.</summary>
public sealed class ServiceHistory(IEnumerable<WorkDone> records)
{
    // A part that was fitted longer than this before the first sample has worked unseen.
    private const long UnseenMs = 86_400_000;

    public static ServiceHistory None { get; } = new([]);

    public IReadOnlyList<WorkDone> Records { get; } =
    [.. records.OrderBy(record => record.At).ThenBy(record => record.Id)];

    /// <summary>What the ingest has noted about the machine's messages, in order of time.</summary>
    internal IReadOnlyList<ArrivalFault> ArrivalFaults { get; init; } = [];

    /// <summary>The replacements and overhauls that began each of a component's installations after its first.</summary>
    public IEnumerable<WorkDone> Fittings(string component) =>
        Records.Where(record => record.Subject == component && record.Work is Replacement or Overhaul);

    /// <summary>An installation's use before the telemetry, with its factor. Null if nobody has stated it.</summary>
    /// <param name="fitting">The id of the record that began it, or 0 for the first.</param>
    public double? EarlierShare(Component component, long fitting, long? firstSample) =>
        EarlierShare(component, fitting, firstSample, firstOfMachine: firstSample);

    /// <param name="firstSample">Of the component's own motions.</param>
    internal double? EarlierShare(Component component, long fitting, long? firstSample, long? firstOfMachine)
    {
        var (began, during) = Of(component.Id, fitting);
        if (during.Select(record => record.Work).OfType<PriorUse>().LastOrDefault() is { } prior)
        {
            return prior.Used * EarlierUse.Factors[prior.Basis];
        }

        if (began is null)
        {
            return component.IsAddedUnstated(firstOfMachine) ? null : component.EarlierShare;
        }

        if (began.At < firstSample - UnseenMs)
        {
            return null;
        }

        return began.Work is Replacement replacement ? replacement.Used * EarlierUse.Factors[replacement.Basis] : 0;
    }

    /// <summary>With the ids that the machine's motions and components have now.</summary>
    internal ServiceHistory Under(Machine machine)
    {
        if (!machine.Lineage.Ids.HasFormerIds)
        {
            return this;
        }

        return new(Records.Select(record => record with { Subject = machine.CurrentId(record.Subject) }))
        {
            ArrivalFaults = [.. ArrivalFaults.Select(fault => fault with { Motion = machine.CurrentId(fault.Motion) })],
        };
    }

    /// <summary>What the installation's inspections say: the latest, unless an earlier one said discard and the rope has not been cut since.</summary>
    public Judgement? Judge(Component component, long fitting)
    {
        Judgement? standing = null;
        var wasCut = false;
        foreach (var record in Of(component.Id, fitting).During)
        {
            wasCut |= record.Work is RopeShortened;
            if (record.Work is Inspection inspection && (standing?.Verdict != Verdict.Discard || wasCut))
            {
                var rope = component.AsOf(record.At) as Rope;
                var (measured, why) = rope?.Discard.Judge(inspection) ?? (Verdict.Sound, "");
                (standing, wasCut) = (
                    new(measured > inspection.Verdict ? measured : inspection.Verdict, why, record.At),
                    false
                );
            }
        }

        return standing;
    }

    /// <summary>The factor on the loads that a motion reads at a time.</summary>
    internal IEnumerable<(long From, long To, double Factor)> Corrections(string motion)
    {
        var calibrations = Records.Where(record => record.Subject == motion && record.Work is Calibration).ToList();
        foreach (var (index, record) in calibrations.Index())
        {
            var calibration = (Calibration)record.Work;
            if (record.ChangesFrom is { } from)
            {
                yield return (
                    from,
                    calibration.Adjusted ? record.At : calibrations.ElementAtOrDefault(index + 1)?.At ?? long.MaxValue,
                    calibration.TestLoadKg / calibration.ReadingKg
                );
            }
        }
    }

    /// <summary>When a motion's load cell was put right.</summary>
    internal long[] Adjustments(string motion) =>
        [.. About(motion).Where(record => record.Work is Calibration { Adjusted: true }).Select(record => record.At)];

    /// <summary>The records about a motion, and those about the whole machine.</summary>
    internal IEnumerable<WorkDone> About(string motion) =>
        Records.Where(record => record.Subject == motion || record.Subject == "");

    /// <summary>The time that one kind of correction covers for a motion.</summary>
    internal TimeSpans Spans<T>(string motion, Func<T, bool>? which = null)
        where T : Correction =>
        new(
            About(motion)
                .Select(record => record.Work)
                .OfType<T>()
                .Where(which ?? (_ => true))
                .Select(one => (one.From.ToUnixTimeMilliseconds(), one.To.ToUnixTimeMilliseconds()))
        );

    /// <summary>
    /// The time from which a motion's samples were refused, lost or left out, so that a silence hides work. It is the
    /// time at which they would have counted.
    /// </summary>
    internal TimeSpans Missing(string motion)
    {
        var refused = ArrivalFaults
            .Where(fault =>
                fault.Motion == motion && fault.Kind is ArrivalFaultKind.Refused or ArrivalFaultKind.Damaged
            )
            .ToLookup(fault => fault.IsDatedByArrival, fault => (fault.From, fault.To + 1));
        var leftOut = Spans<LeaveOut>(motion, one => one.Signal is null).All;

        // A shift corrects the gateway's clock, and not the server's.
        return new([.. refused[true], .. Shifted(motion, new([.. refused[false], .. leftOut]))]);
    }

    /// <summary>
    /// The periods whose use has been entered for a motion, each with its rate as a multiple of the measured one. They
    /// do not overlap: where a standstill is confirmed and use is entered too, the use stands.
    /// </summary>
    internal (long From, long To, double Rate)[] EnteredPeriods(string motion)
    {
        List<(long From, long To, double Rate)> periods = [];
        foreach (var record in Records)
        {
            if (record.Work is UnobservedUse use)
            {
                periods.Add((record.ChangesFrom!.Value, record.At, use.ShareOfUsual * EarlierUse.Factors[use.Basis]));
            }
        }

        var used = new TimeSpans(periods.Select(period => (period.From, period.To)));
        var standstills = Spans<Standstill>(motion).All.SelectMany(span => used.Outside(span.From, span.To));
        return [.. periods, .. standstills.Select(span => (span.From, span.To, 0.0))];
    }

    /// <summary>Whether use has been entered, or a standstill confirmed, for all of a closed range.</summary>
    internal bool AccountsFor(string motion, long from, long to)
    {
        // A form gives its end to the second.
        var entered = new TimeSpans(EnteredPeriods(motion).Select(period => (period.From, period.To)));
        return entered.Outside(from, to + 1).All(part => part.From > from && part.To - part.From <= 1000);
    }

    // Each part of the spans goes where the samples that are stored in it count. Shifts never overlap.
    private List<(long From, long To)> Shifted(string motion, TimeSpans stored)
    {
        var covered = Spans<ClockShift>(motion);
        var parts = stored.All.SelectMany(span => covered.Outside(span.From, span.To)).ToList();
        foreach (var shift in About(motion).Select(record => record.Work).OfType<ClockShift>())
        {
            foreach (var span in stored.All)
            {
                var from = Math.Max(span.From, shift.From.ToUnixTimeMilliseconds());
                var to = Math.Min(span.To, shift.To.ToUnixTimeMilliseconds());
                if (from < to)
                {
                    parts.Add((from + shift.Milliseconds, to + shift.Milliseconds));
                }
            }
        }

        return parts;
    }

    private (WorkDone? Began, IEnumerable<WorkDone> During) Of(string component, long fitting)
    {
        var own = Records.Where(record => record.Subject == component);
        var began = own.FirstOrDefault(record => record.Id == fitting);
        return (
            began,
            (began is null ? own : own.SkipWhile(record => record != began).Skip(1)).TakeWhile(record =>
                record.Work is not (Replacement or Overhaul)
            )
        );
    }
}
