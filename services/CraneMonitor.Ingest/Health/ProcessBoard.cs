using System.Text.Json;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Life;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Cluster;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ingest.Health;

/// <param name="Name">Its computer and HTTP port, so that a restart replaces its own report.</param>
/// <param name="Roles">As in <c>--roles</c>.</param>
public sealed record ThisProcess(string Name, string Roles);

/// <param name="Ingest">Null unless it has that role.</param>
public sealed record ProcessView(string Name, string Roles, IngestReport? Ingest)
{
    /// <summary>For people: its machine files that hold the text of a superseded revision.</summary>
    public IReadOnlyList<string> OldCopies { get; init; } = [];
}

/// <summary>The processes that are running.</summary>
public sealed record Processes(IReadOnlyList<ProcessView> All)
{
    public IngestReport Ingest { get; } =
        IngestReport.Of([
            .. All.Where(process => process.Ingest is not null).Select(process => (process.Name, process.Ingest!)),
        ]);

    public bool TakeMessages => All.Any(process => process.Ingest is not null);

    public bool RunJobs => All.Any(process => process.Roles.Split(',').Contains("jobs"));

    /// <summary>What holds new data up, for people.</summary>
    public IEnumerable<string> Problems =>
        Ingest
            .Troubles.Select(trouble => trouble.Text)
            .Concat(RunJobs ? [] : ["No process keeps the ledger. Start one with the role jobs."]);
}

/// <summary>Where the processes of an installation tell one another how they are doing, so that any of them can answer for all.</summary>
public sealed class ProcessBoard(
    IDbContextFactory<MonitorDb> databases,
    GatewayNotes notes,
    MappingCatalog mappings,
    Plant plant,
    TimeProvider clock,
    ThisProcess? self = null,
    IngestStatus? status = null
)
{
    internal static readonly TimeSpan PostEvery = TimeSpan.FromSeconds(3);
    private const long GoneAfterMs = 20_000;
    private const long ForgottenAfterMs = 3_600_000;
    private const int MostNotes = 500;

    /// <summary>This process alone, which needs no database.</summary>
    public Processes Own =>
        new(self is null ? [] : [new(self.Name, self.Roles, OwnIngest()) { OldCopies = OwnOldCopies }]);

    internal MachineCatalog? Machines { get; set; }

    private List<string> OwnOldCopies => [.. Machines?.OldCopies.Take(MostNotes) ?? []];

    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    public async Task<Processes> ReadAsync(CancellationToken cancel = default) =>
        new([
            .. (await OthersAsync(cancel))
                .Select(other => new ProcessView(
                    other.Name,
                    other.Roles,
                    other.Ingest is null ? null : JsonSerializer.Deserialize<IngestReport>(other.Ingest)
                )
                {
                    OldCopies = JsonSerializer.Deserialize<List<string>>(other.OldCopies ?? "[]")!,
                })
                .Concat(Own.All)
                .OrderBy(process => process.Name, StringComparer.Ordinal),
        ]);

    /// <summary>Processes in different zones would rebuild the ledger in turns, for ever.</summary>
    internal async Task RefuseOtherZoneAsync(CancellationToken cancel)
    {
        if ((await OthersAsync(cancel)).Find(other => other.Zone != plant.Zone.Id) is { } other)
        {
            throw new InputException(
                $"The process {other.Name} counts days in the zone {other.Zone}, and this one would in {plant.Zone.Id}. Give all the same Plant:Zone. To change it, stop them all first."
            );
        }
    }

    internal async Task PostAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var report = await db.FindAsync<ProcessReport>([self!.Name], cancel);
        if (report is null)
        {
            var before = Now - ForgottenAfterMs;
            await db.Set<ProcessReport>().Where(row => row.SeenAt < before).ExecuteDeleteAsync(cancel);
            report = db.Add(new ProcessReport { Name = self.Name }).Entity;
        }

        (report.Roles, report.Zone, report.SeenAt, report.Ingest) = (
            self.Roles,
            plant.Zone.Id,
            Now,
            OwnIngest() is { } ingest ? JsonSerializer.Serialize(ingest) : null
        );
        report.OldCopies = JsonSerializer.Serialize(OwnOldCopies);
        await db.SaveChangesAsync(cancel);
    }

    internal async Task LeaveAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var name = self!.Name;
        await db.Set<ProcessReport>().Where(row => row.Name == name).ExecuteDeleteAsync(cancel);
    }

    private async Task<List<ProcessReport>> OthersAsync(CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        var (now, name) = (Now, self?.Name ?? "");
        return await db.Set<ProcessReport>()
            .AsNoTracking()
            .Where(row => row.Name != name && row.SeenAt > now - GoneAfterMs && row.SeenAt < now + GoneAfterMs)
            .ToListAsync(cancel);
    }

    private IngestReport? OwnIngest() =>
        status is null
            ? null
            : status.Report() with
            {
                Notes = [.. notes.All.Take(MostNotes)],
                BadValues = mappings.BadValues.Take(MostNotes).ToDictionary(),
            };
}
