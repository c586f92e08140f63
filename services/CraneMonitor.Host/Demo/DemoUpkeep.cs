using System.Text.Json;
using CraneMonitor.Access;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Host.Demo;

/// <summary>A demo machine's maintenance, dated from the demo's first start.</summary>
internal sealed class DemoUpkeep
{
    private static readonly Actor Author = new("demo", Role.Maintenance);

    public List<Done> Records { get; set; } = [];

    public List<Recurring> Inspections { get; set; } = [];

    /// <summary>Leaves alone a machine that has any maintenance.</summary>
    public async Task RecordOnceAsync(
        string machine,
        MaintenanceBook book,
        MaintenanceReader reader,
        DateTimeOffset now,
        CancellationToken cancel
    )
    {
        if (
            (await reader.RecordsAsync(machine, cancel: cancel)).Count
                + (await reader.InspectionsAsync(machine, cancel)).Count
            > 0
        )
        {
            return;
        }

        foreach (var done in Records)
        {
            await book.RecordAsync(
                Author,
                machine,
                new(
                    done.Subject,
                    JsonSerializer.Deserialize<Work>(done.Work, ContractJson.Options)!,
                    now.AddDays(-done.DaysAgo),
                    done.DoneBy,
                    done.Note
                ),
                cancel
            );
        }

        foreach (var plan in Inspections)
        {
            await book.PlanAsync(
                Author,
                machine,
                plan.Subject,
                plan.Name,
                plan.EveryDays,
                DateOnly.FromDateTime(now.UtcDateTime).AddDays(plan.DueInDays),
                cancel
            );
        }
    }

    internal sealed class Done
    {
        public string? Subject { get; set; }

        public double DaysAgo { get; set; }

        /// <summary>JSON, as the API takes it.</summary>
        public string Work { get; set; } = "";

        public string? DoneBy { get; set; }

        public string? Note { get; set; }
    }

    internal sealed class Recurring
    {
        public string? Subject { get; set; }

        public string Name { get; set; } = "";

        public int EveryDays { get; set; }

        public int DueInDays { get; set; }
    }
}
