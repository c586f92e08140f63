using System.Runtime.CompilerServices;
using CraneMonitor.Dashboard.Live;
using CraneMonitor.Dashboard.Widgets;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.Components.Ropes;
using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Dashboard.Parts;

/// <summary>What follows from the machine file alone.</summary>
public sealed record PartDesign(Explanation Life, IReadOnlyList<Check> Checks);

/// <param name="Map">Null unless it is a rope that the ledger has seen.</param>
public sealed record PartDetail(
    PartRow Row,
    IReadOnlyList<LifePoint> History,
    RopeMap? Map,
    PartDesign Design,
    MachineView View,
    LoadEffect? Effect
);

internal sealed class PartService(LiveFeed feed, LedgerReader ledger)
{
    private readonly ConditionalWeakTable<Component, PartDesign> _designs = [];

    /// <summary>Null if there is no such machine or part.</summary>
    public Task<PartDetail?> ReadAsync(string machine, string component) =>
        feed.ShareAsync(("part", machine, component), async () =>
        {
            if (
                await ledger.MachineAsync(machine) is not { } view
                || PartRow.AllOf(view).FirstOrDefault(part => part.Life.Id == view.Machine.CurrentId(component))
                    is not { } row
            )
            {
                return null;
            }

            return new PartDetail(
                row,
                await ledger.HistoryAsync(view, row.Life),
                row.Component is Rope ? await ledger.RopeMapAsync(machine, component) : null,
                _designs.GetValue(row.Component, part => new(DesignCheck.ExplainLife(part), DesignCheck.Of(part))),
                view,
                LoadEffect.Of(row.Component, view.Totals)
            );
        });
}
