using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Reports.Periods;

internal static class SafetyHistory
{
    public static async Task<List<Overload>> OverloadsAsync(
        MonitorDb db,
        string machine,
        Period period,
        CancellationToken cancel
    )
    {
        var (start, end, rule) = (period.Start, period.End, Rule.Overload.Name);
        var alerts = await db.Set<Alert>()
            .AsNoTracking()
            .Where(alert =>
                alert.Machine == machine && alert.Rule == rule && alert.StartedAt >= start && alert.StartedAt < end
            )
            .Include(alert => alert.History.Where(entry => entry.Change == AlertChange.SignedOff))
            .OrderBy(alert => alert.StartedAt)
            .ThenBy(alert => alert.Id)
            .ToListAsync(cancel);
        return alerts.ConvertAll(alert => new Overload(
            alert.Subject,
            period.Local(alert.StartedAt),
            alert.Peak,
            alert.Detail,
            alert.SignedOffBy,
            alert.SignedOffAt is { } at ? period.Local(at) : null,
            alert.SignedOffAt is null ? null : alert.History.MaxBy(entry => entry.Id)?.Comment
        ));
    }

    /// <summary>A ban that still stands is listed whatever the period.</summary>
    public static async Task<(string? StandingBan, List<string> Notes)> NotesAsync(
        MonitorDb db,
        string machine,
        Period period,
        CancellationToken cancel
    )
    {
        var (start, end) = (period.Start, period.End);
        var bans = await db.Set<OperatingBan>()
            .AsNoTracking()
            .Where(ban => ban.Machine == machine && (ban.LiftedAt == null || (ban.From < end && ban.LiftedAt >= start)))
            .OrderByDescending(ban => ban.From)
            .ThenBy(ban => ban.Id)
            .ToListAsync(cancel);
        var tests = await db.Set<LoadTest>()
            .AsNoTracking()
            .Where(test => test.Machine == machine && test.From < end && test.To >= start)
            .OrderBy(test => test.From)
            .ThenBy(test => test.Id)
            .ToListAsync(cancel);
        var tested = tests.Select(test =>
            $"Load test up to {Wording.Number(test.UpToPercent)} % from {When(test.From)} to {When(test.To)}. {test.DeclaredBy}: {test.Comment}"
        );
        return (
            bans.Where(ban => ban.LiftedAt is null).Select(Describe).FirstOrDefault(),
            [.. bans.Select(Describe), .. tested]
        );

        string Describe(OperatingBan ban) =>
            $"Do not operate: from {When(ban.From)}, {(ban.LiftedAt is { } lifted ? $"lifted on {When(lifted)} by {ban.LiftedBy}" : "still in force")}. {ban.By}: {ban.Reason}";

        string When(long time) => period.Clock(period.Local(time));
    }
}
