using CraneMonitor.Dashboard.Fleet;
using CraneMonitor.Dashboard.Live;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;

namespace CraneMonitor.Dashboard.Machines;

/// <param name="Use">Each motion's days, from <paramref name="From"/> to today.</param>
public sealed record MachineDetail(MachineRow Row, IReadOnlyList<MotionUse> Use, DateOnly From, DateOnly Today);

internal sealed class MachineService(LiveFeed feed, LedgerReader ledger, Plant plant)
{
    /// <summary>Null if there is no such machine.</summary>
    public Task<MachineDetail?> ReadAsync(string id, int days) => feed.ShareAsync(("machine", id, days), async () =>
        {
            if (await ledger.MachineAsync(id) is not { } view)
            {
                return null;
            }

            var today = PlantDays.DayOf(view.Life.AsOf!.Value.ToUnixTimeMilliseconds(), plant.Zone);
            var from = today.AddDays(1 - days);
            return new MachineDetail(MachineRow.Of(view), await ledger.UseByDayAsync(view, from), from, today);
        });
}
