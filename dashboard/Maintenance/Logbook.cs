using CraneMonitor.Ledger.Maintenance;

namespace CraneMonitor.Dashboard.Maintenance;

/// <summary>The records and the recurring inspections of a machine, or of one of its parts.</summary>
public sealed record Logbook(IReadOnlyList<RecordView> Records, IReadOnlyList<InspectionDue> Inspections);
