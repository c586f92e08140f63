using CraneMonitor.Life.Components;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Assessment;

/// <summary>Turns what the pass measured into what it means at a given moment: estimates, forecasts and statuses.</summary>
/// <param name="now">Epoch milliseconds. For a log, the time of its last sample.</param>
public sealed class LifeAssessor(Machine machine, MachineTotals totals, long now, TimeZoneInfo zone)
{
    private static readonly Dictionary<string, double> Nothing = [];

    private readonly DateOnly _today = PlantDays.DayOf(now, zone);
    private readonly Observation[] _observations = [.. machine.Motions.Select(motion => Observation.Of(machine, motion, totals.FindMotion(motion.Id) ?? Unheard(motion), now, zone))];

    /// <summary>Why the totals themselves cannot be trusted just now, as a sentence. No part then shows as ok.</summary>
    public string? Doubt { get; init; }

    /// <param name="closedDays">By component id: the days before that of the last sample.</param>
    /// <param name="withChecks">Also works out the design figures at the highest load, which a list of machines can do without.</param>
    public LifeDocument Document(IReadOnlyDictionary<string, RecentUse> closedDays, bool withChecks = true)
    {
        var open = new DayTotals(PlantDays.DayOf(totals.LastSample() ?? now, zone), totals);
        List<ComponentLife> components = [.. machine.Components.Select(component =>
            Assess(component, closedDays.GetValueOrDefault(component.Id, RecentUse.None).Then(UseSoFar.Of(machine, component, open)).Days, withChecks))];
        var motions = _observations.ToDictionary(observation => observation.Motion.Id, observation => MotionAssessor.Assess(machine, observation));
        return new(machine.Id, machine.Name, components.Max(component => component.Status), MotionAssessor.Instant(now), MotionAssessor.Instant(totals.LastSample()), motions, components);
    }

    private static MotionTotals Unheard(Motion motion) => new MotionTally(motion).Totals(0, 0, null, new(default, default, default, 0, 0, 0, 0, 0, 0, 0), new(null, null, null, false));

    private ComponentLife Assess(Component component, IReadOnlyList<DayUse> days, bool withChecks)
    {
        var part = totals.FindComponent(component.Id) ?? new(component.Id, 0, Nothing, Nothing, null, null);
        var observations = component.Motions.Select(motion => _observations[motion.Index]).ToList();
        var first = observations.Min(observation => observation.Totals.Coverage?.First);
        var byUse = (component.EarlierShare ?? 0) + part.Measured;
        var byAge = AgeShare(component, first);
        var consumed = Math.Max(byUse, byAge);
        var estimate = part.Measured * observations.Max(observation => observation.EstimateShare);
        var estimated = Math.Max(0, estimate - (consumed - byUse));

        var forecast = Forecast.From(byAge >= 1 ? byAge : byUse + estimate, _today, days);
        forecast = component.RatedAge is { } age ? forecast.NoLaterThan(Forecast.DaysAfter(_today, Math.Max(0, 1 - byAge) * age.TotalDays)) : forecast;
        var doubt = Doubt ?? observations.Select(observation => DoubtAbout(component, observation)).FirstOrDefault(text => text is not null)
            ?? (component.EarlierShare is null ? "Nobody has stated its use before monitoring began."
                : part.BeganLate && component.EarlierShare == 0 ? "It was added after the raw telemetry of its early life had expired. Enter that use."
                : null);
        var (status, reason) = StatusOf(component, consumed + estimated, forecast, part.Exceedance, doubt);

        var checks = withChecks && part.HighestLoadKg.Values.Any(load => load > 0) ? DesignCheck.At(component, motion => part.HighestLoadKg.GetValueOrDefault(motion.Id), explain: false) : [];
        var figures = new Dictionary<string, double>(part.Figures);
        checks.ForEach(check => figures.TryAdd(check.Name, check.Value));
        var earlierEstimate = component is { EarlierShare: null, InServiceSince: { } since } && first is { } start
            ? forecast.PerDay * Math.Max(0, PlantDays.DayOf(start, zone).DayNumber - since.DayNumber)
            : null;
        return new(
            component.Id, component.Name, component.Kind, consumed, estimated, status, reason, part.Measured, component.EarlierShare, earlierEstimate,
            observations.Max(observation => observation.Freshness), MotionAssessor.Instant(observations.Min(observation => observation.Totals.Coverage?.Last)),
            observations.Min(observation => observation.ObservedShare), forecast, figures, checks);
    }

    private double AgeShare(Component component, long? firstSample)
    {
        if (component.RatedAge is not { } age)
        {
            return 0;
        }

        var sinceFitting = component is { EarlierShare: null, InServiceSince: { } fitted } ? (_today.DayNumber - fitted.DayNumber) / age.TotalDays : 0;
        return Math.Max(sinceFitting, (component.EarlierShare ?? 0) + Math.Max(0, now - firstSample ?? 0) / age.TotalMilliseconds);
    }

    private static string? DoubtAbout(Component component, Observation observation)
    {
        var (motion, sensors) = (observation.Motion, observation.Totals.Sensors);
        var essential = component.EssentialSignals(motion);
        return observation.Doubt
            ?? ((sensors.Seen & ~sensors.Failed & essential) == 0 ? $"{motion.Name} sends no sound {string.Join(" or ", SignalNames.Of(essential))}, so its use cannot be counted."
            : sensors.MissesMovement() && component.Place.Moving.Contains(motion) ? $"{motion.Name} lifts loads but shows no movement, so its use is not being counted."
            : observation.EstimateIsWeak ? $"Too little of the work of {motion.Id} has been observed to estimate its gaps."
            : null);
    }

    private (Status, string) StatusOf(Component component, double used, Forecast forecast, Exceedance? exceedance, string? doubt)
    {
        var share = $"{(doubt is null ? "" : "At least ")}{Wording.Percent(used)} of its design life is used.";
        var (status, reason) =
            exceedance is not null ? (Status.Overdue, $"{exceedance.Reason[..^1]} on {Wording.Date(PlantDays.DayOf(exceedance.Time, zone))}. Inspect it before further use.")
            : used >= 1 ? (Status.Overdue, share)
            : used >= component.ReplaceFrom ? (Status.ReplaceSoon, share)
            : forecast.Early is { } early && early.DayNumber - _today.DayNumber <= component.LeadTime.TotalDays
                ? (Status.ReplaceSoon, $"It could reach its limit by {Wording.Date(early)}, inside its lead time of {Wording.Duration(component.LeadTime.TotalSeconds)}.")
            : used >= component.WatchFrom ? (Status.Watch, share)
            : doubt is not null ? (Status.Unknown, "")
            : (Status.Ok, share);
        return (status, $"{reason} {doubt}".Trim());
    }
}
