using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;

namespace CraneMonitor.Ledger.Planning;

public enum DueKind
{
    Part,
    Inspection,
}

/// <param name="Component">Null for an inspection of the whole machine.</param>
/// <param name="Status">A part's. An inspection is overdue once its day has passed, and otherwise ok.</param>
/// <param name="Due">Null for a flagged part that has no forecast.</param>
/// <param name="OrderBy">The earliest date of the forecast less the lead time, and today at the earliest.</param>
/// <param name="Plan">The id of the recurring inspection.</param>
public sealed record DueItem(
    DueKind Kind,
    string Machine,
    string MachineName,
    string? Component,
    string Name,
    Status Status,
    string Reason,
    DateOnly? Due,
    DateOnly? OrderBy = null,
    string? PartNumber = null,
    long? Plan = null
);

/// <param name="Undated">How many parts are left out because their use is not known. Any of them may be due.</param>
public sealed record WorkPlan(DateOnly Today, DateOnly Until, IReadOnlyList<DueItem> Items, int Undated);

public sealed record PlanFilter(int Months = PlanFilter.UsualMonths, string? Site = null, string? Machine = null)
{
    public const int UsualMonths = 6;
    public const int MostMonths = 60;
}

/// <summary>What falls due, or must be ordered, in the coming months.</summary>
public sealed class WorkPlanner(LedgerReader ledger, MaintenanceReader maintenance, Plant plant, TimeProvider clock)
{
    /// <summary>Null where there is no date to go by.</summary>
    public static DateOnly? OrderBy(Component component, ComponentLife life, DateOnly today) =>
        life.Status == Status.Overdue ? today
        : life.Forecast.Early?.AddDays(-(int)Math.Ceiling(component.LeadTime.TotalDays)) is not { } day
            ? life.Status == Status.ReplaceSoon ? today
                : null
        : day <= today ? today
        : life.Status == Status.Unknown ? null
        : life.EarlierUse is null
            ? life.Status == Status.ReplaceSoon ? today
                : null
        : day;

    /// <summary>Soonest first.</summary>
    public async Task<WorkPlan> ReadAsync(PlanFilter filter, CancellationToken cancel = default)
    {
        if (filter.Months is < 1 or > PlanFilter.MostMonths)
        {
            throw new InputException($"The planner looks 1 to {PlanFilter.MostMonths} months ahead.");
        }

        var today = PlantDays.DayOf(clock.GetUtcNow().ToUnixTimeMilliseconds(), plant.Zone);
        var (until, undated) = (today.AddMonths(filter.Months), 0);
        var inspections = (await maintenance.InspectionsAsync(filter.Machine, cancel))
            .Where(one => one.Due <= until)
            .ToLookup(one => one.Machine);
        List<DueItem> items = [];
        foreach (var view in await ledger.FleetAsync(cancel: cancel))
        {
            var machine = view.Machine;
            if ((filter.Site ?? machine.Site) != machine.Site || (filter.Machine ?? machine.Id) != machine.Id)
            {
                continue;
            }

            foreach (var life in view.Life.Components)
            {
                var component = machine.FindComponent(life.Id)!;
                var orderBy = OrderBy(component, life, today);
                if (orderBy <= until || life.Status == Status.ReplaceSoon)
                {
                    var number = (
                        view.History.Fittings(life.Id).LastOrDefault()?.Work as Life.Maintenance.Replacement
                    )?.PartNumber
                        ?? component.PartNumber;
                    var due = life.Status == Status.Overdue ? today : life.Forecast.Likely;
                    items.Add(
                        new(
                            DueKind.Part,
                            machine.Id,
                            machine.Name,
                            life.Id,
                            NameOf(component),
                            life.Status,
                            WorstCase.Reason(life),
                            due,
                            orderBy,
                            number
                        )
                    );
                }
                else if (
                    life.Status == Status.Unknown
                    || life.EarlierUse is null
                    || (life.Status == Status.Watch && orderBy is null)
                )
                {
                    undated++;
                }
            }

            items.AddRange(
                inspections[machine.Id]
                    .Select(one => new DueItem(
                        DueKind.Inspection,
                        machine.Id,
                        machine.Name,
                        one.Subject == "" ? null : one.Subject,
                        one.Name,
                        one.Due < today ? Status.Overdue : Status.Ok,
                        $"Every {one.EveryDays} days. {(one.LastDone is { } last ? $"Last done {Wording.Date(last)}" : "Not yet done")}.",
                        one.Due,
                        Plan: one.Plan
                    ))
            );
        }

        return new(
            today,
            until,
            [.. items.OrderBy(item => item.Due ?? today).ThenByDescending(item => item.Status)],
            undated
        );
    }

    private static string NameOf(Component component) =>
        $"{component.Name} · {component.Motions.FirstOrDefault(motion => motion.Id == component.GroupId)?.Name ?? component.GroupId}";
}
