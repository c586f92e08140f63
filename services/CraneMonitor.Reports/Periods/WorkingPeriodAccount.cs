using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.Components.WorkingPeriods;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Reports.Periods;

internal static class WorkingPeriodAccount
{
    public static IEnumerable<AccountLine> Of(MachineView view, RunningTotals totals, Period period, long now)
    {
        var first = view.Totals.Motions.Min(motion => motion.Coverage?.First);
        foreach (var part in view.Machine.Components.Where(part => part.Kind == "working-period"))
        {
            var (measured, motion) = (view.Totals.FindComponent(part.Id), part.Motions[0]);
            foreach (var year in period.Years())
            {
                // An overhaul may lie between the last day with samples and the year's end, on either side.
                var began = view.History.Fittings(part.Id).LastOrDefault(record => record.At < year.End);
                var (installation, row) = (began?.Id ?? 0, totals.PartAfter(year.To, part.Id));
                var share =
                    row.Installation == installation ? row.Measured
                    : view
                        .History.Fittings(part.Id)
                        .Any(record => record.Id == row.Installation && record.At >= year.End)
                        ? measured?.Fitting.Ended.FirstOrDefault(one => one.Record == installation).Measured ?? 0
                    : 0;
                var limit = LimitAt(view.Machine, part, year.End - 1, began);
                var (earlier, use) = (
                    view.History.EarlierShare(part, installation, first, view.Totals.FirstSample()) * limit,
                    totals.Between(year.From, year.To).Motions[motion.Id]
                );
                yield return new(
                    part.Id,
                    year.From,
                    year.To,
                    use.RunningH,
                    use.FullLoadH,
                    year.ShareOfTime(use.ObservedH, now),
                    limit,
                    earlier,
                    (earlier ?? 0) + share * limit
                );
            }
        }
    }

    // D as it then was.
    private static double LimitAt(Machine machine, Component part, long time, WorkDone? began)
    {
        var asThen = machine.AsOf(time).FindComponent(part.Id) as WorkingPeriod ?? (WorkingPeriod)part;
        return began?.Work is Overhaul overhaul ? overhaul.FullLoadHours : asThen.LimitH;
    }
}
