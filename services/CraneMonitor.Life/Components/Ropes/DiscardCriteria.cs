using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Life.Components.Ropes;

/// <summary>When a rope must go, after ISO 4309:2010, for ordinary lay on steel sheaves.</summary>
/// <param name="DiameterLoss">As a share of the nominal diameter.</param>
public sealed record DiscardCriteria(int BrokenWires6d, int BrokenWires30d, double DiameterLoss, double NominalMm)
{
    internal static readonly Form Form = new(
        "discard",
        "When an inspection discards the rope. After ISO 4309:2010 unless the maker's certificate says otherwise.",
        Key.Count(
                "outer_wires",
                "Load-bearing wires in the outer strands. Unless given, the strictest row of the table applies."
            )
            .Between("1", "2000"),
        Key.Count("broken_wires_6d", "Broken wires over six diameters.").Between("1", "200"),
        Key.Count("broken_wires_30d", "Broken wires over thirty diameters.").Between("1", "400"),
        Key.Number(
                "diameter_loss",
                "10 % for a fibre core, 7.5 % for a steel core and 5 % for a rotation-resistant rope, unless given."
            )
            .Between("1 %", "20 %")
    );

    // From this share of a criterion on, a finding makes the rope one to watch.
    private const double WatchShare = 0.5;

    private static readonly (int Wires, int In6d, int In30d)[] Table =
    [
        (50, 2, 4),
        (75, 3, 6),
        (100, 4, 8),
        (120, 5, 10),
        (140, 6, 11),
        (160, 6, 13),
        (180, 7, 14),
        (200, 8, 16),
        (220, 9, 18),
        (240, 10, 19),
        (260, 10, 21),
        (280, 11, 22),
        (300, 12, 24),
    ];

    /// <summary>What the measurements alone amount to, and the one that is nearest to its criterion.</summary>
    public (Verdict Verdict, string Reason) Judge(Inspection inspection)
    {
        var loss = 1 - inspection.DiameterMm / NominalMm;
        (double? Share, FormattableString Text)[] findings =
        [
            (
                inspection.BrokenWires6d / (double)BrokenWires6d,
                $"{inspection.BrokenWires6d} broken wires in 6 diameters; {BrokenWires6d} discard it."
            ),
            (
                inspection.BrokenWires30d / (double)BrokenWires30d,
                $"{inspection.BrokenWires30d} broken wires in 30 diameters; {BrokenWires30d} discard it."
            ),
            (
                loss / DiameterLoss,
                $"{100 * loss:0.#} % of its diameter is lost; {100 * DiameterLoss:0.#} % discards it."
            ),
        ];
        var (share, text) = findings.MaxBy(finding => finding.Share ?? 0);
        return share >= WatchShare
            ? (share >= 1 - 1e-9 ? Verdict.Discard : Verdict.Watch, FormattableString.Invariant(text))
            : (Verdict.Sound, "");
    }

    internal static DiscardCriteria Read(Section section, string construction, double nominalMm)
    {
        // The table is for single-layer ropes. A rotation-resistant one breaks inside first, and takes the strictest row.
        var wires = construction == "rotation-resistant" ? 0 : (int?)section.OptionalNumber("outer_wires") ?? 0;
        var (_, in6d, in30d) =
            wires <= Table[^1].Wires
                ? Table.First(row => wires <= row.Wires)
                : (wires, wires * 4 / 100, wires * 8 / 100);
        var loss = section.OptionalNumber("diameter_loss")
            ?? construction switch
            {
                "fibre-core" => 0.1,
                "steel-core" => 0.075,
                _ => 0.05,
            };
        return new(
            (int?)section.OptionalNumber("broken_wires_6d") ?? in6d,
            (int?)section.OptionalNumber("broken_wires_30d") ?? in30d,
            loss,
            nominalMm
        );
    }
}
