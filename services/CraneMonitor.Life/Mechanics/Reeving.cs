using CraneMonitor.Life.MachineFiles;

namespace CraneMonitor.Life.Mechanics;

/// <summary>How the rope runs between drum and hook.</summary>
/// <param name="Ropes">Ropes wound onto the drum side by side.</param>
internal sealed record Reeving(int Falls, int Ropes, double Efficiency)
{
    public static readonly Reeving Direct = new(1, 1, 1);

    public static readonly Form Form = new(
        "reeving",
        "How the rope runs between drum and hook. Without it, the hook hangs on one fall with no losses.",
        Key.Count("falls", "Rope falls that carry the hook.").Required().Between("1", "32"),
        Key.Count("drum_ropes", "Ropes wound onto the drum: 2 for a 4/2 hoist.").Or("1").Between("1", "4"),
        Key.Number("sheave_efficiency", "Efficiency of one sheave.").Or("0.98").Between("0.8", "1"),
        Key.Count("further_sheaves", "Deflection sheaves beyond those of the falls.").Or("0").Between("0", "20"),
        Key.Number("efficiency", "Efficiency of the whole reeving, in place of the one worked out from its sheaves.")
            .Between("0.3", "1")
    );

    /// <summary>Metres of rope onto the drum for each metre of lift.</summary>
    public int Ratio => Falls / Ropes;

    public static Reeving Read(Section section)
    {
        var (falls, ropes) = (section.Count("falls"), section.Count("drum_ropes"));
        if (falls % ropes != 0)
        {
            throw section.Error(
                "drum_ropes",
                "The falls must divide evenly among the ropes on the drum. Check both counts."
            );
        }

        if (section.OptionalNumber("efficiency") is { } stated)
        {
            section.Refuse("beside 'efficiency'", "sheave_efficiency", "further_sheaves");
            return new(falls, ropes, stated);
        }

        var sheave = section.Number("sheave_efficiency");
        return new(
            falls,
            ropes,
            BlockEfficiency(falls / ropes, sheave) * Math.Pow(sheave, section.Count("further_sheaves"))
        );
    }

    /// <summary>η = η₁(1 − η₁ⁿ)/(n(1 − η₁)) for n falls.</summary>
    public static double BlockEfficiency(int falls, double sheave) =>
        sheave >= 1 ? 1 : sheave * (1 - Math.Pow(sheave, falls)) / (falls * (1 - sheave));
}
