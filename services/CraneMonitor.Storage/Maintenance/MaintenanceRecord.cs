using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CraneMonitor.Storage.Maintenance;

/// <summary>Work that was done on a machine. Never changed or deleted: a wrong one is undone, and stays to be seen.</summary>
public sealed class MaintenanceRecord
{
    public long Id { get; init; }

    public required string Machine { get; init; }

    /// <summary>A component's id; a motion's for a calibration; empty for the whole machine.</summary>
    public required string Subject { get; init; }

    /// <summary>When the work was done.</summary>
    public required long At { get; init; }

    /// <summary>JSON, with its <c>kind</c>.</summary>
    public required string Work { get; init; }

    /// <summary>The recurring inspection that it fulfils, as in <see cref="Work"/>.</summary>
    public long? Plan { get; init; }

    public required string DoneBy { get; init; }

    public required string Note { get; init; }

    public required long EnteredAt { get; init; }

    public required string EnteredBy { get; init; }

    public long? UndoneAt { get; set; }

    public string? UndoneBy { get; set; }

    public string? UndoReason { get; set; }
}

/// <summary>An inspection that recurs. It is next due one interval after the last record that names it.</summary>
public sealed class InspectionPlan
{
    public long Id { get; init; }

    public required string Machine { get; init; }

    /// <summary>A component's id, or empty for the whole machine.</summary>
    public required string Subject { get; init; }

    public required string Name { get; set; }

    public required int EveryDays { get; set; }

    public required DateOnly FirstDue { get; set; }

    public bool Ended { get; set; }
}

internal sealed class MaintenanceTables
    : IEntityTypeConfiguration<MaintenanceRecord>,
        IEntityTypeConfiguration<InspectionPlan>
{
    public void Configure(EntityTypeBuilder<MaintenanceRecord> builder) => builder.HasIndex(record => record.Machine);

    public void Configure(EntityTypeBuilder<InspectionPlan> builder) => builder.HasIndex(plan => plan.Machine);
}
