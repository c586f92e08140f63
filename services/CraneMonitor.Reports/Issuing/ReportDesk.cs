using CraneMonitor.Access;
using CraneMonitor.Life;
using CraneMonitor.Reports.Periods;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Reports;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Reports.Issuing;

/// <summary>What the dashboard, the API and the command line ask of reports.</summary>
public sealed class ReportDesk
{
    public const int PageSize = 50;

    private const int MostWaiting = 100;

    private readonly IDbContextFactory<MonitorDb> _databases;
    private readonly UsageReader _reader;
    private readonly ReportShelf _shelf;
    private readonly TimeProvider _clock;

    internal ReportDesk(
        IDbContextFactory<MonitorDb> databases,
        UsageReader reader,
        ReportShelf shelf,
        TimeProvider clock
    ) => (_databases, _reader, _shelf, _clock) = (databases, reader, shelf, clock);

    /// <summary>The figures of an order, whatever its format.</summary>
    /// <param name="byDay">Only for one machine.</param>
    /// <param name="mostMachines">Of a fleet, in order of id.</param>
    public async Task<UsageReport> UsageAsync(
        Actor actor,
        ReportOrder order,
        bool byDay = false,
        int mostMachines = int.MaxValue,
        CancellationToken cancel = default
    )
    {
        actor.Require(Permission.Reports);
        var scope =
            byDay && order.Machine is null
                ? throw new InputException(
                    "Days are given for one machine at a time. For the fleet's, order a CSV file."
                )
                : await ScopeAsync(actor, order, catchUp: false, cancel);
        List<MachineUsage> machines = [];
        foreach (var id in scope.Machines.Take(mostMachines))
        {
            machines.Add(await _reader.ReadAsync(scope, id, byDay, cancel));
        }

        return new(
            scope.Period.From,
            scope.Period.To,
            scope.Period.Zone.Id,
            scope.Period.ToString(),
            scope.AsOf,
            scope.Plant.IsSimulated,
            machines
        );
    }

    /// <summary>Has a job make it.</summary>
    public Task<ReportInfo> OrderAsync(Actor actor, ReportOrder order, CancellationToken cancel = default) =>
        AddAsync(actor, order, ReportState.Waiting, cancel);

    /// <summary>Makes it here and now. The path gets the whole file, or is left as it was.</summary>
    public async Task<ReportInfo> IssueAsync(
        Actor actor,
        ReportOrder order,
        string path,
        IProgress<double>? progress = null,
        CancellationToken cancel = default
    )
    {
        actor.Require(Permission.Reports);
        if (Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw new InputException($"{path} cannot be written. Name a file in a folder that exists.");
        }

        var partial = $"{path}.{Guid.NewGuid():N}.partial";
        try
        {
            ReportInfo report;
            await using (var file = new FileStream(partial, FileMode.CreateNew, FileAccess.ReadWrite))
            {
                report = await _shelf.MakeAsync(
                    (await AddAsync(actor, order, ReportState.Running, cancel)).Id,
                    file,
                    isDelivered: true,
                    progress,
                    cancel
                );
                file.Flush(flushToDisk: true);
            }

            File.Move(partial, path, overwrite: true);
            return report;
        }
        finally
        {
            File.Delete(partial);
        }
    }

    /// <summary>A page of them, newest first.</summary>
    /// <param name="before">The id of the last on the page before.</param>
    public async Task<List<ReportInfo>> ListAsync(Actor actor, long? before = null, CancellationToken cancel = default)
    {
        actor.Require(Permission.Reports);
        await using var db = await _databases.CreateDbContextAsync(cancel);
        return (
            await db.Set<IssuedReport>()
                .AsNoTracking()
                .Where(row => before == null || row.Id < before)
                .OrderByDescending(row => row.Id)
                .Take(PageSize)
                .ToListAsync(cancel)
        ).ConvertAll(ReportInfo.Of);
    }

    public async Task<ReportInfo?> FindAsync(Actor actor, long id, CancellationToken cancel = default)
    {
        actor.Require(Permission.Reports);
        await using var db = await _databases.CreateDbContextAsync(cancel);
        return await db.Set<IssuedReport>().FindAsync([id], cancel) is { } row ? ReportInfo.Of(row) : null;
    }

    /// <summary>Streams the file of a report that is done.</summary>
    public Task CopyAsync(Actor actor, ReportInfo report, Stream output, CancellationToken cancel = default)
    {
        actor.Require(Permission.Reports);
        return _shelf.CopyAsync(report.Id, output, cancel);
    }

    private Task<ReportScope> ScopeAsync(Actor actor, ReportOrder order, bool catchUp, CancellationToken cancel) =>
        _reader.ScopeAsync(
            order.Machine,
            Period.Day(order.From, "'from'"),
            Period.Day(order.To, "'to'"),
            actor.Name,
            catchUp,
            cancel
        );

    private async Task<ReportInfo> AddAsync(Actor actor, ReportOrder order, ReportState state, CancellationToken cancel)
    {
        actor.Require(Permission.Reports);
        var format = order.Format?.ToLowerInvariant() ?? "";
        if (!ReportInfo.ContentTypes.ContainsKey(format) || (order.Lifts && format is not ("csv" or "xlsx")))
        {
            throw new InputException(
                ReportInfo.ContentTypes.ContainsKey(format)
                    ? "Lifts are listed only in csv and xlsx."
                    : $"A report cannot be of the type '{order.Format}'. Use pdf, xlsx, csv or zip."
            );
        }

        await using var db = await _databases.CreateDbContextAsync(cancel);
        if (
            state == ReportState.Waiting
            && await db.Set<IssuedReport>().CountAsync(row => row.State == ReportState.Waiting, cancel) >= MostWaiting
        )
        {
            throw new InputException(
                $"{MostWaiting} reports are waiting already. Check that a server with the role 'jobs' runs."
            );
        }

        var scope = await ScopeAsync(actor, order, catchUp: state == ReportState.Running, cancel);
        var now = _clock.GetUtcNow().ToUnixTimeMilliseconds();
        var report = new IssuedReport
        {
            Machine = order.Machine,
            Format = format,
            Lifts = order.Lifts,
            From = scope.Period.From,
            To = scope.Period.To,
            By = actor.Name,
            At = now,
            TouchedAt = now,
            State = state,
        };
        db.Add(report);
        await db.SaveChangesAsync(cancel);
        return ReportInfo.Of(report);
    }
}
