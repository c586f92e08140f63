using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Conditions;

/// <summary>Gives the alerts of a renamed motion or component its new id.</summary>
internal static class RenamedAlerts
{
    /// <summary>
    /// A process that has yet to hear of a rename may still raise alerts under the old id, so call it often.
    /// </summary>
    public static async Task FollowRenamesAsync(this MonitorDb db, MachineCatalog catalog, CancellationToken cancel)
    {
        foreach (var machine in catalog.All.Select(entry => entry.Machine).Where(one => one.Lineage.Ids.HasFormerIds))
        {
            var own = db.Set<Alert>().Where(alert => alert.Machine == machine.Id);
            var formerIds = machine.Lineage.Ids.CurrentByFormer.Keys.ToList();
            var rows = await own.Where(alert => formerIds.Contains(alert.Subject))
                .Select(alert => new
                {
                    alert.Id,
                    alert.Rule,
                    alert.Subject,
                    alert.OpenKey,
                })
                .ToListAsync(cancel);
            foreach (var row in rows)
            {
                var subject = machine.CurrentId(row.Subject);
                var key = row.OpenKey is null ? null : Condition.KeyOf(row.Rule, machine.Id, subject);

                // If the new id has such an alert already, this one keeps its key and is ended as a cause that has
                // gone.
                await own.Where(alert => alert.Id == row.Id && alert.OpenKey == row.OpenKey)
                    .Where(_ => key == null || !own.Any(other => other.OpenKey == key))
                    .ExecuteUpdateAsync(
                        set =>
                            set.SetProperty(alert => alert.Subject, subject)
                                .SetProperty(alert => alert.OpenKey, key)
                                .SetProperty(alert => alert.Version, alert => alert.Version + 1),
                        cancel
                    );
            }
        }
    }
}
