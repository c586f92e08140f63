using CraneMonitor.Access;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.LifeCycle;

/// <summary>What people do with an alert. Silencing one that latches takes the same right as signing it off.</summary>
public sealed class AlertActions(IDbContextFactory<MonitorDb> databases, TimeProvider clock)
{
    public const int LongestComment = 2000;

    internal static TimeSpan LongestShelf { get; } = TimeSpan.FromDays(31);

    public Task<Alert> AcknowledgeAsync(Actor actor, long id, string? comment, CancellationToken cancel = default) =>
        ChangeAsync(
            actor,
            Permission.HandleAlerts,
            id,
            AlertChange.Acknowledged,
            Text(comment),
            (alert, now) =>
                (alert.AcknowledgedAt, alert.AcknowledgedBy) = alert.AcknowledgedAt is null
                    ? (now, actor.Name)
                    : throw new InputException($"{alert.AcknowledgedBy} has acknowledged it already."),
            cancel
        );

    public Task<Alert> CommentAsync(Actor actor, long id, string? comment, CancellationToken cancel = default) =>
        ChangeAsync(
            actor,
            Permission.HandleAlerts,
            id,
            AlertChange.Commented,
            Text(comment, "Write the comment."),
            (_, _) => { },
            cancel
        );

    public Task<Alert> SignOffAsync(Actor actor, long id, string? comment, CancellationToken cancel = default) =>
        ChangeAsync(
            actor,
            Permission.SignOffSafety,
            id,
            AlertChange.SignedOff,
            Text(comment, "Say what was checked, and what was found."),
            (alert, now) =>
            {
                if (alert.HowItCloses() != Closing.SignOff || alert.SignedOffAt is not null)
                {
                    throw new InputException(
                        alert.SignedOffAt is null
                            ? "This kind of alert needs no sign-off. Acknowledge it."
                            : $"{alert.SignedOffBy} has signed it off already."
                    );
                }

                // The gateway may have died with the load still up. If the cause does last, its next sample raises it again.
                (alert.SignedOffAt, alert.SignedOffBy, alert.EndedAt) = (
                    now,
                    actor.Name,
                    alert.EndedAt ?? alert.LastAt
                );
                (alert.AcknowledgedAt, alert.AcknowledgedBy) = (
                    alert.AcknowledgedAt ?? now,
                    alert.AcknowledgedBy ?? actor.Name
                );
            },
            cancel
        );

    /// <summary>Keeps it, and new ones of its kind and place, quiet for a time.</summary>
    public Task<Alert> ShelveAsync(
        Actor actor,
        long id,
        TimeSpan time,
        string? reason,
        CancellationToken cancel = default
    ) =>
        ChangeAsync(
            actor,
            Permission.HandleAlerts,
            id,
            AlertChange.Shelved,
            Text(reason, "Give the reason for shelving it."),
            (alert, now) =>
                alert.ShelvedUntil =
                    time > TimeSpan.Zero && time <= LongestShelf
                        ? now + (long)time.TotalMilliseconds
                        : throw new InputException(
                            $"An alert can be shelved for up to {LongestShelf.TotalDays} days. For longer, take it out of service."
                        ),
            cancel
        );

    public Task<Alert> UnshelveAsync(Actor actor, long id, CancellationToken cancel = default) =>
        ChangeAsync(
            actor,
            Permission.HandleAlerts,
            id,
            AlertChange.Unshelved,
            "",
            (alert, _) => alert.ShelvedUntil = null,
            cancel
        );

    /// <summary>Like shelving, with no end: for a machine that is being rebuilt, or a sensor that is away for repair.</summary>
    public Task<Alert> TakeOutOfServiceAsync(
        Actor actor,
        long id,
        string? reason,
        CancellationToken cancel = default
    ) =>
        ChangeAsync(
            actor,
            Permission.SignOffSafety,
            id,
            AlertChange.TakenOutOfService,
            Text(reason, "Give the reason for taking it out of service."),
            (alert, _) => alert.OutOfService = true,
            cancel
        );

    public Task<Alert> PutBackInServiceAsync(Actor actor, long id, CancellationToken cancel = default) =>
        ChangeAsync(
            actor,
            Permission.HandleAlerts,
            id,
            AlertChange.PutBackInService,
            "",
            (alert, _) => alert.OutOfService = false,
            cancel
        );

    /// <param name="ifEmpty">The error, where it must not be empty.</param>
    internal static Func<string> Text(string? text, string? ifEmpty = null) =>
        () =>
            text?.Trim() switch
            {
                null or "" => ifEmpty is null ? "" : throw new InputException(ifEmpty),
                { Length: > LongestComment } => throw new InputException(
                    $"The text has more than {LongestComment} characters. Shorten it."
                ),
                var trimmed => trimmed,
            };

    private Task<Alert> ChangeAsync(
        Actor actor,
        Permission needed,
        long id,
        AlertChange change,
        string comment,
        Action<Alert, long> apply,
        CancellationToken cancel
    ) => ChangeAsync(actor, needed, id, change, () => comment, apply, cancel);

    private async Task<Alert> ChangeAsync(
        Actor actor,
        Permission needed,
        long id,
        AlertChange change,
        Func<string> text,
        Action<Alert, long> apply,
        CancellationToken cancel
    )
    {
        actor.Require(needed);
        var comment = text();
        while (true)
        {
            await using var db = await databases.CreateDbContextAsync(cancel);
            var alert = await db.Set<Alert>().FindAsync([id], cancel)
                ?? throw new InputException($"There is no alert {id}.");
            if (
                change == AlertChange.Shelved
                && (alert.HowItCloses() == Closing.SignOff || alert.Rule == Rule.DoNotOperate.Name)
            )
            {
                actor.Require(Permission.SignOffSafety);
            }

            // New alerts inherit the quiet, so ending it must end it for them all.
            var others = change is AlertChange.Unshelved or AlertChange.PutBackInService
                ? await db.SameKindAs(alert)
                    .Where(other =>
                        other.Id != id
                        && (change == AlertChange.Unshelved ? other.State == AlertState.Shelved : other.OutOfService)
                    )
                    .ToListAsync(cancel)
                : [];
            var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
            foreach (var one in others.Prepend(alert))
            {
                apply(one, now);
                one.Note(change, now, actor.Name, comment);
                one.Settle(now);
            }

            db.Audit(
                clock,
                actor.Name,
                $"alert.{Life.Assessment.ContractJson.NameOf(change)}",
                alert.Machine,
                $"Alert {id}, {alert.Rule}. {comment}".TrimEnd()
            );
            try
            {
                await db.SaveChangesAsync(cancel);
                return alert;
            }
            catch (DbUpdateConcurrencyException)
            {
                // Its peak or its end was saved meanwhile.
            }
        }
    }
}
