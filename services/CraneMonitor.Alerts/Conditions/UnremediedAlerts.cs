using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Maintenance;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Conditions;

/// <summary>
/// Neither an edit of a machine file nor a loss of samples mends anything on the crane. So a safety alert whose cause
/// goes with one stays open until a safety officer signs it off.
/// </summary>
internal sealed class UnremediedAlerts(MonitorDb db, MachineCatalog catalog, CancellationToken cancel)
{
    private static readonly string[] SafetyRules = [Rule.Discard.Name, Rule.StaticLimit.Name, Rule.Overdue.Name];

    /// <summary>Call it for an alert whose cause has gone. True if nothing remedied it, and it now waits.</summary>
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

        var edit = entry.Revision;
        if (edit.Number > 1 && edit.SavedAt >= alert.RaisedAt && !await IsRemediedAsync(alert, since: edit.SavedAt))
        {
            return $"Since revision {edit.Number} of the machine file, that no longer shows.";
        }

        // Damage takes samples out of the figures, and so may a rebuild.
        var recountedAt = await db.Set<AuditEntry>()
            .Where(one => one.Subject == alert.Machine && one.At >= alert.RaisedAt)
            .Where(one => one.Action == DamageLog.DamageAction || one.Action == MachineUpdate.RebuildAction)
            .MaxAsync(one => (long?)one.At, cancel);
        return recountedAt is not null && !await IsRemediedAsync(alert, since: recountedAt.Value)
            ? "Since its figures were worked out again, that no longer shows."
            : null;
    }

    private async Task<bool> IsRemediedAsync(Alert alert, long since)
    {
        var ids = catalog.Find(alert.Machine)!.Machine.Lineage.Ids.All(alert.Subject);
        var records = await db.Set<MaintenanceRecord>()
            .AsNoTracking()
            .Where(record => record.Machine == alert.Machine && ids.Contains(record.Subject))
            .Where(record => (record.UndoneAt ?? record.EnteredAt) >= alert.RaisedAt)
            .ToListAsync(cancel);
        return records.Exists(record => IsRemedy(record, since));
    }

    // The cause outlasted any other record from before the change.
    private static bool IsRemedy(MaintenanceRecord record, long since)
    {
        var isNewPart = record.UndoneAt is null && record.Read().Work is Replacement or Overhaul;
        return isNewPart || (record.UndoneAt ?? record.EnteredAt) > since;
    }
}
