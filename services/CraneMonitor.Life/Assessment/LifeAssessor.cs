using CraneMonitor.Life.Components;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Assessment;

/// <summary>
/// Turns what the pass measured into what it means at a given moment: estimates, forecasts and statuses.
/// </summary>
/// <param name="now">Epoch milliseconds. For a log, the time of its last sample.</param>
public sealed class LifeAssessor(
    Machine machine,
    MachineTotals totals,
    long now,
    TimeZoneInfo zone,
    ServiceHistory? history = null
)
{
    private static readonly Dictionary<string, double> Nothing = [];

    private readonly DateOnly _today = PlantDays.DayOf(now, zone);
    private readonly Observation[] _observations =
    [
        .. machine.Motions.Select(motion => new Observation(
            machine,
            motion,
            totals.FindMotion(motion.Id) ?? Unheard(motion),
            now,
            zone,
            history ?? ServiceHistory.None
        )),
    ];
    private readonly ServiceHistory _history = history ?? ServiceHistory.None;

    /// <summary>
    /// Why the totals themselves cannot be trusted just now, as a sentence. No part then shows as ok.
    /// </summary>
    public string? Doubt { get; init; }

    /// <param name="closedDays">By component id: the days before that of the last sample.</param>
    /// <param name="withChecks">
    /// Also works out the design figures at the highest load, which a list of machines can do without.
    /// </param>
    public LifeDocument Document(IReadOnlyDictionary<string, RecentUse> closedDays, bool withChecks = true)
    {
        var open = new DayTotals(PlantDays.DayOf(totals.LastSample() ?? now, zone), totals);
        List<ComponentLife> components =
        [
            .. machine.Components.Select(component =>
                Assess(
                    component,
                    closedDays
                        .GetValueOrDefault(component.Id, RecentUse.None)
                        .Then(UseSoFar.Of(machine, component, open))
                        .Days,
                    withChecks
                )
            ),
        ];
        var motions = _observations.ToDictionary(
            observation => observation.Motion.Id,
            observation => MotionAssessor.Assess(machine, observation, _history)
        );
        return new(
            machine.Id,
            machine.Name,
            components.Max(component => component.Status),
            MotionAssessor.Instant(now),
            MotionAssessor.Instant(totals.LastSample()),
            motions,
            components
        )
        {
            FoundWorkingHours = totals
                .Motions.Select(motion => motion.Coverage?.OffHabit?.Shifts)
                .FirstOrDefault(shifts => shifts is not null)
                ?? [],
        };
    }

    private static MotionTotals Unheard(Motion motion) =>
        new MotionTally(motion).Totals(
            0,
            0,
            null,
            new(default, default, default, 0, 0, 0, 0, 0, 0, 0),
            new(null, null, null, false)
        );

    private static string? DoubtAbout(Component component, Observation observation, UnseenTime unseen)
    {
        if (observation.Staleness is { } staleness)
        {
            return staleness;
        }

        // A part that only bears the load does not need the motion to be seen moving.
        var motion = observation.Motion;
        var moves = component.Place.Moving.Contains(motion);
        var doubts = observation.Doubts.Open.Where(doubt => moves || doubt.Kind != DoubtKind.MovementMissing);
        if (doubts.FirstOrDefault(doubt => doubt.WithholdsOk) is { } doubt)
        {
            var whose = component.GroupId == motion.Id ? "" : $"{motion.Name}: ";
            return $"{whose}{doubt.Finding} {doubt.Check}";
        }

        var sensors = observation.Totals.Sensors;
        var essential = component.EssentialSignals(motion);
        if ((sensors.Seen & ~sensors.Failed & essential) == 0)
        {
            var signals = string.Join(" or ", SignalNames.Of(essential));
            return $"{motion.Name} sends no sound {signals}, so its use cannot be counted.";
        }

        return observation.IsWeak(unseen) || observation.MayHideBursts(unseen) ? TooLittleSeen(motion) : null;
    }

    private static string TooLittleSeen(Motion motion) =>
        $"Too little of the work of {motion.Id} has been observed to estimate its gaps. "
        + "Enter the use in them, or confirm a standstill.";

    // The share of a part's measured use that rests on rated load in place of a load that used to be sent.
    private static double AssumedShare(Observation observation, long fitted)
    {
        var motion = observation.Totals;
        var hasFailedSince = motion.Doubts.Any(span =>
            span.Kind is DoubtKind.LoadImpossible or DoubtKind.LoadFlat or DoubtKind.LoadMissing
            && (span.Lasts || span.To > fitted)
        );
        return hasFailedSince && motion.FullLoadSeconds > 0 && motion.Sensors.Seen.HasFlag(SignalSet.Load)
            ? Math.Clamp(motion.AssumedFullLoadSeconds / motion.FullLoadSeconds, 0, 1)
            : 0;
    }

    private ComponentLife Assess(Component component, IReadOnlyList<DayUse> days, bool withChecks)
    {
        var part = totals.FindComponent(component.Id) ?? new(component.Id, 0, Nothing, Nothing, null, null);
        var fitting = _history.Records.FirstOrDefault(record => record.Id == part.Fitting.Record);
        var fitted = fitting?.At ?? long.MinValue;
        var scale = part.Fitting.Scale;
        var observations = component
            .Motions.Select(motion => _observations[motion.Index])
            .Select(
                (now, index) =>
                    (Now: now, Unseen: now.UnseenSince(part.Fitting.UnseenBefore.ElementAtOrDefault(index), fitted))
            )
            .ToList();
        var first = observations.Min(one => one.Now.Totals.Coverage?.First);
        var earlier = _history.EarlierShare(component, part.Fitting.Record, first, totals.FirstSample());
        var inService = fitting is null ? component.InServiceSince : PlantDays.DayOf(fitting.At, zone);

        // Gaps are filled at the rate of all its installations, which a part that was fitted yesterday could not give.
        var estimate = scale * part.Lifetime * observations.Max(one => one.Now.SharesOf(one.Unseen).Estimated);
        var entered = scale * part.Lifetime * observations.Max(one => one.Now.SharesOf(one.Unseen).Entered);
        var byUse = (earlier ?? 0) + part.Measured + entered;
        var byAge = AgeShare(component, earlier, inService, fitting?.At > first || first is null ? fitting?.At : first);
        var consumed = Math.Max(byUse, byAge);
        var estimated = Math.Max(0, estimate - (consumed - byUse));

        var assumed = part.Measured * observations.Max(one => AssumedShare(one.Now, fitted));
        var guessedFrom = observations.Find(one => one.Now.IsGuess(one.Unseen)).Now?.Motion;
        var use = new PartUse(consumed, estimated, Math.Max(0, assumed - (consumed - byUse)), guessedFrom is not null)
        {
            LacksEarlierUse = earlier is null,
        };

        var forecast = Forecast.From(
            byAge >= 1 ? byAge : byUse + (use.IsGuess ? 0 : estimate),
            _today,
            scale == 1 ? days : [.. days.Select(day => day with { Used = scale * day.Used })]
        );
        forecast = component.RatedAge is { } age
            ? forecast.NoLaterThan(Forecast.DaysAfter(_today, Math.Max(0, 1 - byAge) * age.TotalDays))
            : forecast;
        var doubt = Doubt
            ?? observations
                .Select(one => DoubtAbout(component, one.Now, one.Unseen))
                .FirstOrDefault(text => text is not null)
            ?? (use.IsGuess && use.WorstCase >= component.WatchFrom ? TooLittleSeen(guessedFrom!) : null)
            ?? DoubtAboutEarlierUse(component, part, earlier);
        var judgement = _history.Records.Count == 0 ? null : _history.Judge(component, part.Fitting.Record);
        var (status, reason) = new StatusRules(_today, zone).Of(
            component,
            use,
            forecast,
            part.Exceedance,
            judgement,
            doubt
        );

        var checks =
            withChecks && part.HighestLoadKg.Values.Any(load => load > 0)
                ? DesignCheck.At(component, motion => part.HighestLoadKg.GetValueOrDefault(motion.Id), explain: false)
                : [];
        var figures =
            checks.Count == 0
                ? part.Figures
                : part
                    .Figures.Concat(checks.Select(check => KeyValuePair.Create(check.Name, check.Value)))
                    .DistinctBy(figure => figure.Key)
                    .ToDictionary();
        var earlierEstimate =
            earlier is null && inService is { } since && first is { } start
                ? forecast.PerDay * Math.Max(0, PlantDays.DayOf(start, zone).DayNumber - since.DayNumber)
                : null;
        return new(
            component.Id,
            component.Name,
            component.Kind,
            consumed,
            estimated,
            status,
            reason,
            part.Measured,
            earlier,
            earlierEstimate,
            observations.Max(one => one.Now.Freshness),
            MotionAssessor.Instant(observations.Min(one => one.Now.Totals.Coverage?.Last)),
            observations.Min(one => one.Now.ObservedShare),
            forecast,
            figures,
            checks
        )
        {
            EnteredUse = entered,
            Assumed = use.Assumed,
            IsWorstCase = use.IsWorstCase,
            Judged = use.Judged,
            Fitted = MotionAssessor.Instant(fitting?.At),
            Inspected = judgement?.Verdict,
        };
    }

    private string? DoubtAboutEarlierUse(Component component, ComponentTotals part, double? earlier)
    {
        if (earlier is null && part.Fitting.Record == 0 && component.IsAddedUnstated(totals.FirstSample()))
        {
            return "It was added to the machine file after monitoring began, so it is not known to be new. "
                + "State its earlier use, or say which part it was formerly.";
        }

        if (earlier is null)
        {
            return "Nobody has stated its use before monitoring began.";
        }

        var isRestated = _history.Records.Any(record =>
            record.Subject == component.Id && record.Work is PriorUse && record.At >= component.PutBackAt
        );
        var hasHole = part.BeganLate || (component.IsMissingFromAnEra && part.Fitting.Record == 0);
        if (hasHole && component.PutBackAt is not null && !isRestated)
        {
            return "It was out of the machine file for a time, and its use until then cannot be counted. Enter that use.";
        }

        return part.BeganLate && earlier == 0
            ? "It was added after the raw telemetry of its early life had expired. Enter that use."
            : null;
    }

    private double AgeShare(Component component, double? earlier, DateOnly? inService, long? countedFrom)
    {
        if (component.RatedAge is not { } age)
        {
            return 0;
        }

        // Age stands still while the machine is retired. It catches up at the return, since parts age unused too.
        var until = _history.LatestRetirement() is { } retired && now < retired.To ? Math.Min(now, retired.From) : now;
        var lastDay = PlantDays.DayOf(until, zone).DayNumber;
        var sinceFitting =
            earlier is null && inService is { } fitted ? (lastDay - fitted.DayNumber) / age.TotalDays : 0;
        return Math.Max(sinceFitting, (earlier ?? 0) + Math.Max(0, until - countedFrom ?? 0) / age.TotalMilliseconds);
    }
}
