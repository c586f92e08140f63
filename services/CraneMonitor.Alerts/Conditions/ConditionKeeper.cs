using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Conditions;

/// <summary>Keeps one alert for each condition while it lasts. A delay before it and a dead band after it keep a flickering one from being many.</summary>
internal sealed class ConditionKeeper(MachineCatalog catalog)
{
    private const long TextFreshMs = 600_000;
    private const long FlickerMs = 300_000;

    // A forecast can cross the lead time back and forth from one day to the next.
    private const long WearFlickerMs = 7 * 86_400_000L;
    private const double WearDeadBand = 2;

    private readonly Dictionary<string, long> _presentSince = [];
    private readonly Dictionary<string, long> _absentSince = [];

    /// <param name="owns">Tells the alerts that these conditions decide. Others are left as they are.</param>
    /// <param name="usedPercent">A part's life used now, by machine and component.</param>
    public async Task KeepAsync(
        MonitorDb db,
        RuleBook rules,
        IEnumerable<Condition> conditions,
        Func<Alert, bool> owns,
        Func<string, string, double?> usedPercent,
        long now,
        CancellationToken cancel
    )
    {
        var present = conditions
            .Where(one => rules.For(one.Rule, one.Machine, one.Subject).Enabled)
            .ToDictionary(one => one.Key);
        var open = (await db.Set<Alert>().Where(alert => alert.OpenKey != null).ToListAsync(cancel)).ToDictionary(
            alert => alert.OpenKey!
        );
        var unremedied = new UnremediedAlerts(db, catalog, cancel);
        Forget(_presentSince, key => !present.ContainsKey(key));
        Forget(_absentSince, key => present.ContainsKey(key) || !open.ContainsKey(key));
        foreach (var (key, alert) in open.Where(pair => !present.ContainsKey(pair.Key) && owns(pair.Value)).ToList())
        {
            _absentSince.TryAdd(key, now);
            if (WhyEnded(alert, rules, present, usedPercent, now - _absentSince[key]) is { } why)
            {
                if (why != "" || !await unremedied.HoldAsync(alert, now))
                {
                    alert.End(now, why);
                }

                open.Remove(key);
            }
        }

        foreach (var (key, condition) in present)
        {
            var setting = rules.For(condition.Rule, condition.Machine, condition.Subject);
            _presentSince.TryAdd(key, now);
            if (open.TryGetValue(key, out var alert))
            {
                Refresh(alert, condition, now);
            }
            else if (
                now - _presentSince[key] >= setting.DelayMs
                && !Worse(condition.Rule, condition.Machine, condition.Subject).Any(open.ContainsKey)
                && await unremedied.ResumeAsync(condition, now) is null
            )
            {
                await db.RaiseAsync(NewAlert(condition, setting, _presentSince[key], now), cancel);
            }
        }

        await db.SaveChangesAsync(cancel);
    }

    private static void Forget(Dictionary<string, long> times, Func<string, bool> which) =>
        times.Keys.Where(which).ToList().ForEach(key => times.Remove(key));

    // The keys of the higher levels of wear.
    private static IEnumerable<string> Worse(Rule rule, string machine, string subject) =>
        Rule
            .Wear.SkipWhile(level => level != rule)
            .Skip(1)
            .Select(level => new Condition(level, machine, subject, "").Key);

    private static string? WhyEnded(
        Alert alert,
        RuleBook rules,
        Dictionary<string, Condition> present,
        Func<string, string, double?> usedPercent,
        long absentMs
    )
    {
        var rule = Rule.Named(alert.Rule);
        return !rules.For(rule, alert.Machine, alert.Subject).Enabled ? "Its rule was switched off."
            : Worse(rule, alert.Machine, alert.Subject).Any(present.ContainsKey)
                ? "A more urgent alert has taken its place."
            : Rule.Wear.Contains(rule)
                ? absentMs >= WearFlickerMs || !(usedPercent(alert.Machine, alert.Subject) > alert.Peak - WearDeadBand)
                        ? ""
                    : null
            : rule != Rule.SensorFault || absentMs >= FlickerMs ? ""
            : null;
    }

    private static void Refresh(Alert alert, Condition condition, long now)
    {
        if (now - alert.LastAt >= TextFreshMs && alert.Detail != condition.Detail)
        {
            (alert.Detail, alert.Peak, alert.LastAt) = (condition.Detail, condition.Value, now);
            alert.Settle(now);
        }
    }

    private static Alert NewAlert(Condition condition, RuleSetting setting, long since, long now) =>
        new()
        {
            Machine = condition.Machine,
            Subject = condition.Subject,
            Rule = condition.Rule.Name,
            Severity = setting.Severity,
            Detail = condition.Detail,
            Peak = condition.Value,
            StartedAt = since,
            LastAt = now,
            RaisedAt = now,
            OpenKey = condition.Key,
        };
}
