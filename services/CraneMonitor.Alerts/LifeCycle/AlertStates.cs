using CraneMonitor.Alerts.Rules;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.LifeCycle;

/// <summary>The life cycle, modelled on ISA-18.2. Every change to an alert ends with <see cref="Settle"/>.</summary>
internal static class AlertStates
{
    /// <summary>Adds an alert. While an earlier one of its kind and place is shelved or out of service, so is it.</summary>
    public static async Task<Alert> RaiseAsync(this MonitorDb db, Alert alert, CancellationToken cancel)
    {
        var quiet = await db.SameKindAs(alert)
            .Where(other => other.OutOfService || other.ShelvedUntil > alert.RaisedAt)
            .AsNoTracking()
            .OrderBy(other => other.Id)
            .FirstOrDefaultAsync(cancel);
        (alert.OutOfService, alert.ShelvedUntil) = (quiet?.OutOfService ?? false, quiet?.ShelvedUntil);
        alert.Note(AlertChange.Raised, alert.RaisedAt);
        alert.Settle(alert.RaisedAt);
        db.Add(alert);
        return alert;
    }

    public static IQueryable<Alert> SameKindAs(this MonitorDb db, Alert alert) =>
        db.Set<Alert>()
            .Where(other =>
                other.Machine == alert.Machine && other.Rule == alert.Rule && other.Subject == alert.Subject
            );

    public static void Note(this Alert alert, AlertChange change, long now, string? who = null, string comment = "") =>
        alert.History.Add(
            new AlertEntry
            {
                At = now,
                Change = change,
                Who = who,
                Comment = comment,
            }
        );

    public static void End(this Alert alert, long now, string why = "", string? who = null)
    {
        (alert.EndedAt, alert.OpenKey) = (now, null);
        alert.Note(AlertChange.Ended, now, who, why);
        alert.Settle(now);
    }

    public static Closing HowItCloses(this Alert alert) =>
        alert.EndedByEdit ? Closing.SignOff : Rule.Named(alert.Rule).Closing;

    public static void Settle(this Alert alert, long now)
    {
        var closing = alert.HowItCloses();
        var isDone =
            alert.EndedAt is not null
            && closing switch
            {
                Closing.SignOff => alert.SignedOffAt is not null,
                Closing.Acknowledgement => alert.AcknowledgedAt is not null,
                _ => true,
            };

        // What was done about one part says nothing about the next, so its shelf ends with it.
        if (isDone && Rule.Named(alert.Rule).Closing == Closing.Clearing)
        {
            (alert.OutOfService, alert.ShelvedUntil) = (false, null);
        }

        alert.State =
            alert.OutOfService ? AlertState.OutOfService
            : alert.ShelvedUntil > now ? AlertState.Shelved
            : isDone ? AlertState.Closed
            : alert.AcknowledgedAt is not null ? AlertState.Acknowledged
            : alert.EndedAt is not null && closing != Closing.SignOff ? AlertState.Returned
            : AlertState.Unacknowledged;
        alert.Version++;
    }
}
