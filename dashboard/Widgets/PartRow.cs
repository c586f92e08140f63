using CraneMonitor.Dashboard.Shell;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Dashboard.Widgets;

/// <summary>A part's life together with its definition.</summary>
/// <param name="Number">Its place in the machine file, from 1, as the schematic shows it.</param>
public sealed record PartRow(Machine Machine, Component Component, ComponentLife Life, int Number, DateTimeOffset Now)
{
    /// <summary>Its machine's.</summary>
    public DoNotOperate? Ban { get; init; }

    public string Key => $"{Machine.Id}/{Life.Id}";

    public string Href => Links.Part(Machine.Id, Life.Id);

    public string GroupName => NameOfGroup(Machine, Component.GroupId);

    /// <summary>The most urgent first.</summary>
    public static IReadOnlyList<PartRow> AllOf(MachineView view) =>
        [
            .. view
                .Life.Components.Select(
                    (life, index) =>
                        new PartRow(
                            view.Machine,
                            view.Machine.FindComponent(life.Id)!,
                            life,
                            index + 1,
                            view.Life.AsOf!.Value
                        )
                        {
                            Ban = view.Life.DoNotOperate,
                        }
                )
                .OrderBy(row => row.Life, Urgency.MostFirst),
        ];

    internal static string NameOfGroup(Machine machine, string id) =>
        machine.FindMotion(id)?.Name ?? Formatting.Formats.Capital(id.Replace('-', ' '));
}
