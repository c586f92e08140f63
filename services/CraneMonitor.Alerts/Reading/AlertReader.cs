using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Reading;

/// <summary>Reads alerts, load tests and rules. A standing "do not operate" is in the machine's life document.</summary>
public sealed class AlertReader(IDbContextFactory<MonitorDb> databases, MachineCatalog catalog)
{
    private const int LongestList = 1000;

    /// <param name="urgentFirst">Open ones by severity, the unacknowledged ahead, before the rest. Otherwise the newest first.</param>
    public async Task<AlertList> ListAsync(
        AlertFilter filter,
        int limit,
        int offset = 0,
        bool urgentFirst = false,
        CancellationToken cancel = default
    )
    {
        if (limit is < 1 or > LongestList || offset < 0)
        {
            throw new InputException($"'limit' is a whole number from 1 to {LongestList}, and 'offset' one from 0.");
        }

        await using var db = await databases.CreateDbContextAsync(cancel);
        var alerts = filter.Apply(db.Set<Alert>().AsNoTracking());
        var ordered = urgentFirst
            ? alerts
                .OrderByDescending(alert =>
                    AlertFilter.OpenStates.Contains(alert.State)
                        ? 2 * (int)alert.Severity + (alert.AcknowledgedAt == null ? 1 : 0)
                        : -1
                )
                .ThenByDescending(alert => alert.StartedAt)
            : alerts.OrderByDescending(alert => alert.StartedAt);
        var page = await ordered.ThenByDescending(alert => alert.Id).Skip(offset).Take(limit).ToListAsync(cancel);
        return new([.. page.Select(View)], await alerts.CountAsync(cancel));
    }

    public async Task<AlertCounts> CountAsync(CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var groups = await db.Set<Alert>()
            .Where(alert => AlertFilter.OpenStates.Contains(alert.State))
            .GroupBy(alert => new { alert.State, alert.Severity })
            .Select(same => new
            {
                same.Key.State,
                same.Key.Severity,
                Count = same.Count(),
            })
            .ToListAsync(cancel);
        var unseen = groups.FindAll(same => same.State != AlertState.Acknowledged);
        return new(
            groups.Sum(same => same.Count),
            unseen.Sum(same => same.Count),
            unseen.Where(same => same.Severity == Severity.Critical).Sum(same => same.Count)
        );
    }

    /// <summary>Has every severity, also with a count of 0.</summary>
    public async Task<Dictionary<Severity, int>> CountOpenAsync(CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var counts = await db.Set<Alert>()
            .Where(alert => AlertFilter.OpenStates.Contains(alert.State))
            .GroupBy(alert => alert.Severity)
            .Select(same => new { same.Key, Count = same.Count() })
            .ToDictionaryAsync(same => same.Key, same => same.Count, cancel);
        return Enum.GetValues<Severity>().ToDictionary(severity => severity, counts.GetValueOrDefault);
    }

    /// <summary>With its history. Null if there is no such alert.</summary>
    public async Task<AlertView?> FindAsync(long id, CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        return
            await db.Set<Alert>()
                .AsNoTracking()
                .Include(one => one.History)
                .SingleOrDefaultAsync(one => one.Id == id, cancel)
                is { } alert
            ? View(alert) with
            {
                History =
                [
                    .. alert
                        .History.OrderBy(entry => entry.Id)
                        .Select(entry => new AlertStep(
                            AlertView.Time(entry.At),
                            entry.Change,
                            entry.Who,
                            entry.Comment
                        )),
                ],
            }
            : null;
    }

    /// <summary>The latest first.</summary>
    public async Task<IReadOnlyList<LoadTestView>> LoadTestsAsync(string machine, CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        return (
            await db.Set<LoadTest>()
                .AsNoTracking()
                .Where(test => test.Machine == machine)
                .OrderByDescending(test => test.From)
                .ThenBy(test => test.Id)
                .Take(LongestList)
                .ToListAsync(cancel)
        ).ConvertAll(LoadTestView.Of);
    }

    public async Task<RuleBook> RulesAsync(CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await RuleBook.ReadAsync(db, cancel);
    }

    private AlertView View(Alert alert) => AlertView.Of(alert, catalog.Find(alert.Machine)?.Machine.Name);
}
