using CraneMonitor.Access;
using CraneMonitor.Alerts.Reading;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.LifeCycle;

/// <param name="Until">Null while it lasts.</param>
internal sealed record RetirementView(
    DateTimeOffset From,
    string By,
    string Reason,
    DateTimeOffset? Until,
    string? BroughtBackBy,
    string? BroughtBackReason
);

/// <summary>A machine's alerts that are not closed, by what retiring it does to them.</summary>
internal sealed record AlertsAtRetirement(List<AlertView> Ending, List<AlertView> Staying);

/// <summary>Retiring would end an alert that the person has not been shown.</summary>
internal sealed class UnseenAlertsException(string message) : InputException(message);

/// <summary>Takes a machine out of service, and brings it back. Its samples and its ledger carry on.</summary>
internal sealed class Retirements(IDbContextFactory<MonitorDb> databases, MachineCatalog catalog, TimeProvider clock)
{
    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Oldest first.</summary>
    public async Task<List<RetirementView>> ListAsync(string machine, CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        return (await db.RetirementsAsync([machine], cancel)).ConvertAll(one => new RetirementView(
            DateTimeOffset.FromUnixTimeMilliseconds(one.From),
            one.By,
            one.Reason,
            one.Until is { } until ? DateTimeOffset.FromUnixTimeMilliseconds(until) : null,
            one.BroughtBackBy,
            one.BroughtBackReason
        ));
    }

    public async Task<AlertsAtRetirement> AlertsAsync(string machine, CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var name = catalog.Find(machine)?.Machine.Name;
        var alerts = await UnclosedAsync(db, machine, cancel);
        var byFate = alerts.ToLookup(EndsWithRetirement, alert => AlertView.Of(alert, name));
        return new([.. byFate[true]], [.. byFate[false]]);
    }

    /// <param name="shown">The ids of the alerts that the person knows will end.</param>
    /// <exception cref="UnseenAlertsException">Another would end too, and nothing is changed.</exception>
    public async Task RetireAsync(
        Actor actor,
        string machine,
        string? reason,
        IReadOnlyCollection<long> shown,
        CancellationToken cancel = default
    )
    {
        actor.Require(Permission.EditMachines);
        var text = AlertActions.Text(reason, "Give the reason why it is retired.")();
        await ChangeAsync(machine, RetireAsync, cancel);

        async Task RetireAsync(MonitorDb db, MachineRetirement? standing)
        {
            if (standing is not null)
            {
                throw new InputException($"{standing.By} has retired it already: {standing.Reason}");
            }

            var alerts = await UnclosedAsync(db, machine, cancel);
            var ending = alerts.FindAll(EndsWithRetirement);
            RefuseUnseen(ending.FindAll(alert => !shown.Contains(alert.Id)));
            foreach (var alert in ending)
            {
                alert.AcknowledgedAt ??= Now;
                alert.AcknowledgedBy ??= actor.Name;
            }

            // No sample will end an event that still lasts. It stays open all the same, until it is dealt with.
            foreach (var alert in alerts.Where(alert => alert.EndedAt is null && alert.Rule != Rule.DoNotOperate.Name))
            {
                alert.End(Now, $"The machine was retired: {text}", actor.Name);
            }

            db.Add(
                new MachineRetirement
                {
                    Machine = machine,
                    From = Now,
                    By = actor.Name,
                    Reason = text,
                }
            );
            var ended =
                ending.Count == 0 ? "" : $" (This ended the alerts {string.Join(", ", ending.Select(one => one.Id))}.)";
            db.Audit(clock, actor.Name, "machine.retire", machine, text + ended);
        }
    }

    public async Task BringBackAsync(Actor actor, string machine, string? reason, CancellationToken cancel = default)
    {
        actor.Require(Permission.EditMachines);
        var text = AlertActions.Text(reason, "Give the reason why it is brought back.")();
        await ChangeAsync(machine, BringBack, cancel);

        Task BringBack(MonitorDb db, MachineRetirement? standing)
        {
            if (standing is null)
            {
                throw new InputException("The machine is not retired.");
            }

            standing.Until = Math.Max(Now, standing.From);
            standing.BroughtBackBy = actor.Name;
            standing.BroughtBackReason = text;
            db.Audit(clock, actor.Name, "machine.bring-back", machine, text);
            return Task.CompletedTask;
        }
    }

    // A mark of "do not operate" is a safety officer's to lift.
    private static bool EndsWithRetirement(Alert alert) =>
        alert.OpenKey is not null && alert.Rule != Rule.DoNotOperate.Name;

    private static Task<List<Alert>> UnclosedAsync(MonitorDb db, string machine, CancellationToken cancel) =>
        db.Set<Alert>()
            .Where(alert => alert.Machine == machine && alert.State != AlertState.Closed)
            .OrderByDescending(alert => alert.Severity)
            .ThenBy(alert => alert.Id)
            .ToListAsync(cancel);

    private static void RefuseUnseen(List<Alert> unseen)
    {
        if (unseen.Count > 0)
        {
            var names = unseen.Select(alert => $"{alert.Id} ({$"{alert.Rule} {alert.Subject}".TrimEnd()})");
            throw new UnseenAlertsException(
                $"Retiring it would also end these alerts in your name: {string.Join(", ", names)}. "
                    + "Look at them first. Nothing was changed."
            );
        }
    }

    private async Task ChangeAsync(
        string machine,
        Func<MonitorDb, MachineRetirement?, Task> change,
        CancellationToken cancel
    )
    {
        if (catalog.Find(machine) is null)
        {
            throw catalog.NoSuchMachine(machine);
        }

        while (true)
        {
            await using var db = await databases.CreateDbContextAsync(cancel);
            await using var transaction = await db.BeginExclusiveAsync($"retirement {machine}", cancel);
            await change(db, await db.Retired().SingleOrDefaultAsync(one => one.Machine == machine, cancel));
            await TellLedgerAsync(db, machine, cancel);
            try
            {
                await db.SaveChangesAsync(cancel);
                await transaction.CommitAsync(cancel);
                break;
            }
            catch (DbUpdateConcurrencyException)
            {
                // One of its alerts has changed meanwhile.
            }
        }

        await catalog.RefreshAsync(cancel);
    }

    // The mark has a job count from now on again, and the version has readers take up the change before that.
    private async Task TellLedgerAsync(MonitorDb db, string machine, CancellationToken cancel)
    {
        db.Add(
            new TelemetryMark
            {
                Machine = machine,
                Motion = TelemetryMark.NoMotion,
                From = Now,
                To = Now,
                At = Now,
            }
        );
        await db.Set<LedgerHead>()
            .Where(head => head.Machine == machine)
            .ExecuteUpdateAsync(set => set.SetProperty(head => head.Version, head => head.Version + 1), cancel);
    }
}
