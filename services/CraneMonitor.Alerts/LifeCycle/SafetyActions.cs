using CraneMonitor.Access;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.LifeCycle;

/// <summary>A safety officer's decisions about a machine, and about the rules. None of them controls a crane.</summary>
public sealed class SafetyActions(IDbContextFactory<MonitorDb> databases, MachineCatalog catalog, TimeProvider clock)
{
    private static readonly TimeSpan LongestTest = TimeSpan.FromHours(24);

    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Marks the machine "do not operate". It also raises an alert, so that everyone who follows the machine hears of it.</summary>
    public async Task BanAsync(Actor actor, string machine, string? reason, CancellationToken cancel = default)
    {
        actor.Require(Permission.SignOffSafety);
        var text = AlertActions.Text(reason, "Give the reason why it must not be operated.")();
        await using var db = await databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(SafetyActions), cancel);
        if (await StandingBanAsync(db, Known(machine), cancel) is { } ban)
        {
            throw new InputException($"{ban.By} has marked it already: {ban.Reason}");
        }

        db.Add(
            new OperatingBan
            {
                Machine = machine,
                From = Now,
                By = actor.Name,
                Reason = text,
            }
        );
        await db.RaiseAsync(
            new Alert
            {
                Machine = machine,
                Subject = "",
                Rule = Rule.DoNotOperate.Name,
                Severity = Rule.DoNotOperate.Severity,
                Detail = $"Marked by {actor.Name}: {text}",
                StartedAt = Now,
                LastAt = Now,
                RaisedAt = Now,
                AcknowledgedAt = Now,
                AcknowledgedBy = actor.Name,
                OpenKey = $"{Rule.DoNotOperate.Name} {machine}",
            },
            cancel
        );
        db.Audit(clock, actor.Name, "machine.do-not-operate", machine, text);
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
    }

    public async Task ReturnToServiceAsync(
        Actor actor,
        string machine,
        string? comment,
        CancellationToken cancel = default
    )
    {
        actor.Require(Permission.SignOffSafety);
        var text = AlertActions.Text(comment, "Say what was done, and why it is safe again.")();
        await using var db = await databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(SafetyActions), cancel);
        var ban = await StandingBanAsync(db, Known(machine), cancel)
            ?? throw new InputException("The machine is not marked 'do not operate'.");
        (ban.LiftedAt, ban.LiftedBy, ban.LiftedComment) = (Now, actor.Name, text);
        (
            await db.Set<Alert>()
                .Where(alert =>
                    alert.Machine == machine && alert.Rule == Rule.DoNotOperate.Name && alert.EndedAt == null
                )
                .ToListAsync(cancel)
        ).ForEach(alert => alert.End(Now, text, actor.Name));
        db.Audit(clock, actor.Name, "machine.return-to-service", machine, text);
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
    }

    /// <param name="upToPercent">Of rated load, as the load cell will read it. Anything higher is still an overload.</param>
    public async Task<LoadTest> DeclareLoadTestAsync(
        Actor actor,
        string machine,
        DateTimeOffset from,
        DateTimeOffset to,
        double upToPercent,
        string? comment,
        CancellationToken cancel = default
    )
    {
        actor.Require(Permission.SignOffSafety);
        if (to <= from || to - from > LongestTest || upToPercent is not (> 100 and <= 200))
        {
            throw new InputException(
                $"A load test lasts up to {LongestTest.TotalHours} hours, and goes to above 100 % and at most 200 % of rated load. Check its times and its limit."
            );
        }

        var test = new LoadTest
        {
            Machine = Known(machine),
            From = from.ToUnixTimeMilliseconds(),
            To = to.ToUnixTimeMilliseconds(),
            UpToPercent = upToPercent,
            DeclaredBy = actor.Name,
            Comment = AlertActions.Text(comment)(),
        };
        await using var db = await databases.CreateDbContextAsync(cancel);
        db.Add(test);
        db.Audit(
            clock,
            actor.Name,
            "machine.load-test",
            machine,
            FormattableString.Invariant($"Up to {upToPercent} % from {from:u} to {to:u}. {test.Comment}").TrimEnd()
        );
        await db.SaveChangesAsync(cancel);
        return test;
    }

    public async Task EndLoadTestAsync(Actor actor, long id, CancellationToken cancel = default)
    {
        actor.Require(Permission.SignOffSafety);
        await using var db = await databases.CreateDbContextAsync(cancel);
        var test = await db.Set<LoadTest>().FindAsync([id], cancel)
            ?? throw new InputException($"There is no load test {id}.");
        test.To = Math.Clamp(Now, test.From, test.To);
        db.Audit(clock, actor.Name, "machine.load-test-ended", test.Machine);
        await db.SaveChangesAsync(cancel);
    }

    /// <summary>Replaces the override of that rule and scope. One that sets nothing is removed.</summary>
    public async Task SetRuleAsync(Actor actor, RuleOverride change, CancellationToken cancel = default)
    {
        actor.Require(Permission.SignOffSafety);
        Check(change);
        await using var db = await databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(SafetyActions), cancel);
        await db.Set<RuleOverride>()
            .Where(row => row.Rule == change.Rule && row.Machine == change.Machine && row.Subject == change.Subject)
            .ExecuteDeleteAsync(cancel);
        (string Name, object? Value)[] values =
        [
            ("enabled", change.Enabled),
            ("threshold", change.Threshold),
            ("delay", change.DelaySeconds),
            ("severity", change.Severity),
        ];
        var set = values
            .Where(one => one.Value is not null)
            .Select(one => FormattableString.Invariant($"{one.Name} {one.Value}"))
            .ToList();
        db.AddRange(set.Count > 0 ? [change] : []);
        db.Audit(
            clock,
            actor.Name,
            "rule.set",
            change.Machine,
            $"{change.Rule} {change.Subject}".TrimEnd()
                + $": {string.Join(", ", set.DefaultIfEmpty("back to the default"))}"
        );
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
    }

    private static Task<OperatingBan?> StandingBanAsync(MonitorDb db, string machine, CancellationToken cancel) =>
        db.Set<OperatingBan>().FirstOrDefaultAsync(ban => ban.Machine == machine && ban.LiftedAt == null, cancel);

    private string Known(string machine) =>
        catalog.Find(machine) is null ? throw catalog.NoSuchMachine(machine) : machine;

    private void Check(RuleOverride change)
    {
        var names = Rule.All.Where(rule => rule != Rule.DoNotOperate).Select(rule => rule.Name).ToList();
        var rule = names.Contains(change.Rule)
            ? Rule.Named(change.Rule)
            : throw new InputException(
                $"'{change.Rule}' is not a rule that can be changed. {Spelling.Suggest(change.Rule, names)}"
            );
        var machine = change.Machine == "" ? null : catalog.Find(Known(change.Machine))!.Machine;
        IEnumerable<string> subjects =
            machine is null ? []
            : Rule.Events.Contains(rule) || rule == Rule.SensorFault ? machine.Motions.Select(motion => motion.Id)
            : machine.Components.Select(part => part.Id);
        if (change.Subject != "" && !subjects.Contains(change.Subject))
        {
            throw new InputException(
                $"The rule {rule.Name} cannot be set for '{change.Subject}'. {Spelling.Suggest(change.Subject, subjects)}"
            );
        }

        if (change.Threshold is { } value && !(value >= rule.Threshold?.Min && value <= rule.Threshold.Max))
        {
            throw new InputException(
                rule.Threshold is { } range
                    ? FormattableString.Invariant(
                        $"The threshold of {rule.Name} lies from {range.Min} to {range.Max} {range.Unit}."
                    )
                    : $"The rule {rule.Name} has no threshold. A part's are watch_from and replace_from in its machine file."
            );
        }

        if (change.DelaySeconds is { } delay && (rule.DelaySeconds is null || delay is not (>= 0 and <= 86_400)))
        {
            throw new InputException(
                rule.DelaySeconds is null
                    ? $"The rule {rule.Name} takes no delay."
                    : "A delay lies from 0 to 86400 seconds."
            );
        }
    }
}
