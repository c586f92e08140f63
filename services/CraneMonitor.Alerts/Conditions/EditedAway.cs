using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Maintenance;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Conditions;

/// <summary>
/// An edit of a machine file mends nothing on the crane. So a safety alert whose cause goes with one stays open until
/// a safety officer signs it off.
/// </summary>
internal sealed class EditedAway(MonitorDb db, MachineCatalog catalog, CancellationToken cancel)
{
    private static readonly string[] SafetyRules = [Rule.Discard.Name, Rule.StaticLimit.Name, Rule.Overdue.Name];

    /// <summary>Call it for an alert whose cause has gone. True if an edit did that, and the alert now waits.</summary>
    public async Task<bool> HoldAsync(Alert alert, long now)
    {
        if (!SafetyRules.Contains(alert.Rule) || await WhatHappenedAsync(alert) is not { } what)
        {
            return false;
        }

        alert.EndedByEdit = true;
        alert.AcknowledgedAt = null;
        alert.AcknowledgedBy = null;
        alert.Detail = $"{alert.Detail} {what} No remedy is recorded, so a safety officer must sign this off.";
        alert.End(now, what);
        return true;
    }

    /// <summary>
    /// The alert that waits with this cause, taken up again now that the cause is back. Null if none does.
    /// </summary>
    public async Task<Alert?> ResumeAsync(Condition condition, long now)
    {
        if (!SafetyRules.Contains(condition.Rule.Name))
        {
            return null;
        }

        var alert = await db.Set<Alert>()
            .Where(one => one.Machine == condition.Machine && one.Subject == condition.Subject)
            .Where(one => one.Rule == condition.Rule.Name && one.EndedByEdit && one.SignedOffAt == null)
            .OrderBy(one => one.Id)
            .FirstOrDefaultAsync(cancel);
        if (alert is not null)
        {
            alert.EndedByEdit = false;
            alert.EndedAt = null;
            alert.OpenKey = condition.Key;
            alert.Detail = condition.Detail;
            alert.LastAt = now;
            alert.Note(AlertChange.Renewed, now);
            alert.Settle(now);
        }

        return alert;
    }

    private async Task<string?> WhatHappenedAsync(Alert alert)
    {
        var entry = catalog.Find(alert.Machine);
        if (entry?.Machine.FindComponent(alert.Subject) is null)
        {
            return "The part is no longer in the machine file.";
        }

        if (entry.Revision.Number == 1 || entry.Revision.SavedAt < alert.RaisedAt)
        {
            return null;
        }

        var ids = entry.Machine.Lineage.Ids.All(alert.Subject);
        var records = await db.Set<MaintenanceRecord>()
            .AsNoTracking()
            .Where(record => record.Machine == alert.Machine && ids.Contains(record.Subject))
            .Where(record => (record.UndoneAt ?? record.EnteredAt) >= alert.RaisedAt)
            .ToListAsync(cancel);
        return records.Exists(record => IsRemedy(record, entry.Revision))
            ? null
            : $"Since revision {entry.Revision.Number} of the machine file, that no longer shows.";
    }

    // The cause outlasted any other record from before the edit.
    private static bool IsRemedy(MaintenanceRecord record, MachineRevision edit)
    {
        var isNewPart = record.UndoneAt is null && record.Read().Work is Replacement or Overhaul;
        return isNewPart || (record.UndoneAt ?? record.EnteredAt) > edit.SavedAt;
    }
}
