using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Maintenance;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Events;

/// <summary>
/// The maintenance records that change how signals are read: calibrations, and signals that are left out.
/// </summary>
internal sealed class SignalRecords
{
    private Dictionary<string, ServiceHistory> _byMachine = [];
    private (int All, int Undone) _counted;

    /// <summary>The same object for as long as that machine's records stay the same.</summary>
    public ServiceHistory Of(string machine) => _byMachine.GetValueOrDefault(machine, ServiceHistory.None);

    public async Task RefreshAsync(MonitorDb db, CancellationToken cancel)
    {
        // A record is never changed or deleted, so two counts show any change.
        var records = db.Set<MaintenanceRecord>().AsNoTracking();
        var all = await records.CountAsync(cancel);
        var undone = await records.CountAsync(record => record.UndoneAt != null, cancel);
        if ((all, undone) == _counted)
        {
            return;
        }

        // A component's id has a slash, and its records are most of them.
        var rows = await records
            .Where(record => record.UndoneAt == null && !EF.Functions.Like(record.Subject, "%/%"))
            .ToListAsync(cancel);
        _byMachine = rows.GroupBy(row => row.Machine, StoredWork.Read)
            .ToDictionary(
                machine => machine.Key,
                machine => Keep(machine.Key, new(machine.Where(record => record.Work is Calibration or LeaveOut)))
            );
        _counted = (all, undone);
    }

    private ServiceHistory Keep(string machine, ServiceHistory latest)
    {
        var known = Of(machine);
        var isSame = known
            .Records.Select(record => record.Id)
            .SequenceEqual(latest.Records.Select(record => record.Id));
        return isSame ? known : latest;
    }
}
