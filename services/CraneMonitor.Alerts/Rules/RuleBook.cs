using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Rules;

/// <summary>A rule as it applies in one place.</summary>
public readonly record struct RuleSetting(bool Enabled, double Threshold, double DelaySeconds, Severity Severity)
{
    internal long DelayMs => (long)(DelaySeconds * 1000);
}

/// <summary>The rules with their overrides: the narrowest scope that sets a value gives it. Immutable.</summary>
public sealed class RuleBook(IReadOnlyList<RuleOverride> overrides)
{
    private readonly Dictionary<(string, string, string), RuleOverride> _byScope = overrides.ToDictionary(row =>
        (row.Rule, row.Machine, row.Subject)
    );

    public IReadOnlyList<RuleOverride> Overrides => overrides;

    public static async Task<RuleBook> ReadAsync(MonitorDb db, CancellationToken cancel) =>
        new(
            await db.Set<RuleOverride>()
                .AsNoTracking()
                .OrderBy(row => row.Rule)
                .ThenBy(row => row.Machine)
                .ThenBy(row => row.Subject)
                .ToListAsync(cancel)
        );

    public RuleSetting For(Rule rule, string machine, string subject)
    {
        var setting = new RuleSetting(true, rule.Threshold?.Default ?? 0, rule.DelaySeconds ?? 0, rule.Severity);
        foreach (
            var (scopeMachine, scopeSubject) in (ReadOnlySpan<(string, string)>)
                [("", ""), (machine, ""), (machine, subject)]
        )
        {
            if (_byScope.TryGetValue((rule.Name, scopeMachine, scopeSubject), out var row))
            {
                setting = new(
                    row.Enabled ?? setting.Enabled,
                    row.Threshold ?? setting.Threshold,
                    row.DelaySeconds ?? setting.DelaySeconds,
                    row.Severity ?? setting.Severity
                );
            }
        }

        return setting;
    }

    internal bool SameAs(RuleBook other) => overrides.Select(Values).SequenceEqual(other.Overrides.Select(Values));

    private static (string, string, string, bool?, double?, double?, Severity?) Values(RuleOverride row) =>
        (row.Rule, row.Machine, row.Subject, row.Enabled, row.Threshold, row.DelaySeconds, row.Severity);
}
