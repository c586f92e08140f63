using CraneMonitor.Dashboard.Widgets;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Dashboard.Fleet;

/// <param name="Parts">The most urgent first.</param>
public sealed record MachineRow(MachineView View, IReadOnlyList<PartRow> Parts)
{
    public Machine Machine => View.Machine;

    /// <summary>The part with the least current data, which speaks for the machine.</summary>
    public PartRow Stalest { get; } = Parts.MaxBy(part => part.Life.Freshness)!;

    /// <summary>The gravest first.</summary>
    internal IReadOnlyList<MotionDoubt> Doubts { get; } = View.Life.Doubts();

    public static MachineRow Of(MachineView view) => new(view, PartRow.AllOf(view));
}

/// <summary>The whole plant at one moment, sorted once for all browsers.</summary>
/// <param name="Machines">By site, hall and name.</param>
/// <param name="Parts">The most urgent first.</param>
/// <param name="Problems">What keeps the figures from being complete.</param>
public sealed record FleetSnapshot(
    IReadOnlyList<MachineRow> Machines,
    IReadOnlyList<PartRow> Parts,
    IReadOnlyList<(string Title, string Text)> Problems,
    DateTimeOffset Now
)
{
    private static readonly StringComparer ByName = StringComparer.Create(
        System.Globalization.CultureInfo.InvariantCulture,
        System.Globalization.CompareOptions.NumericOrdering
    );

    /// <summary>The machines that are not among the others, the latest to be retired first.</summary>
    internal IReadOnlyList<LifeDocument> Retired { get; init; } = [];

    public static FleetSnapshot Of(
        IEnumerable<MachineView> views,
        IReadOnlyList<(string, string)> problems,
        DateTimeOffset now
    )
    {
        List<MachineRow> machines =
        [
            .. views
                .Select(MachineRow.Of)
                .OrderBy(row => row.Machine.Site is null)
                .ThenBy(row => row.Machine.Site, ByName)
                .ThenBy(row => row.Machine.Hall is null)
                .ThenBy(row => row.Machine.Hall, ByName)
                .ThenBy(row => row.Machine.Name, ByName),
        ];
        return new(
            machines,
            [.. machines.SelectMany(row => row.Parts).OrderBy(row => row.Life, Urgency.MostFirst)],
            problems,
            now
        );
    }
}
