using System.Text.Json;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Maintenance;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Maintenance;

/// <summary>Between maintenance records as they are stored and as the pass takes them.</summary>
public static class StoredWork
{
    private static readonly JsonSerializerOptions Options = ContractJson.Apply(new JsonSerializerOptions());

    public static WorkDone Read(this MaintenanceRecord record) =>
        new(record.Id, record.Subject, record.At, JsonSerializer.Deserialize<Work>(record.Work, Options)!);

    /// <summary>
    /// The records that have not been undone, the retirements, and the arrival faults without a machine's older
    /// refusals. A pass over the past needs those too, from <see cref="FaultReader.WithAllFaultsAsync"/>.
    /// </summary>
    public static async Task<Dictionary<string, ServiceHistory>> HistoriesAsync(
        this MonitorDb db,
        IReadOnlyList<string> machines,
        CancellationToken cancel
    )
    {
        var records = (
            await db.Set<MaintenanceRecord>()
                .AsNoTracking()
                .Where(record => EF.Parameter(machines).Contains(record.Machine) && record.UndoneAt == null)
                .ToListAsync(cancel)
        ).ToLookup(record => record.Machine, Read);
        var retirements = await db.RetirementsAsync(machines, cancel);
        var retiredTimes = retirements.ToLookup(retirement => retirement.Machine, retirement => retirement.Read());
        var faults = await db.RecentFaultsAsync(machines, cancel);
        return machines.ToDictionary(
            machine => machine,
            machine => new ServiceHistory(records[machine].Concat(retiredTimes[machine]))
            {
                ArrivalFaults = [.. faults[machine]],
            }
        );
    }

    /// <summary>As in <c>rope-shortened</c>.</summary>
    public static string KindOf(Work work) => JsonNamingPolicy.KebabCaseLower.ConvertName(work.GetType().Name);

    internal static string Write(Work work) => JsonSerializer.Serialize(work, Options);
}
