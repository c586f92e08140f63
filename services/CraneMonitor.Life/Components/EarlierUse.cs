using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Components;

/// <summary>Use that a person enters, where no telemetry shows it.</summary>
public static class EarlierUse
{
    /// <summary>The safety factor f1 of ISO 12482, by how well the use is known.</summary>
    public static IReadOnlyDictionary<string, double> Factors { get; } =
        new Dictionary<string, double>
        {
            ["recorded"] = 1.0,
            ["documented-process"] = 1.1,
            ["documented-production"] = 1.2,
            ["undocumented"] = 1.3,
            ["unknown"] = 1.5,
        };

    internal static Form Form { get; } =
        new(
            "earlier_use",
            "A part's use before the first sample. With neither this nor new_at_start, it shows as unknown.",
            Key.Number("consumed", "The share of its life that was used: 0 % for a new part.").Between("0 %", "1000 %"),
            Key.Quantity("running_time", Dimension.Time, "For a working period: how long the hoist had run.").OrZero(),
            Key.Sections(
                "spectrum",
                new Form(
                    "spectrum",
                    "How that running time divides among loads. All at rated load unless given.",
                    Key.Number("load", "Share of rated load.").Required().Between("0 %", "300 %"),
                    Key.Number("time", "Share of the running time.").Required().Between("0 %", "100 %")
                )
            ),
            Key.Choice(
                    "basis",
                    Factors.Keys,
                    "How well it is known. The use is multiplied by 1.0, 1.1, 1.2, 1.3 or 1.5, in this order."
                )
                .Or("unknown")
        );

    internal static void Read(Machine machine, Section top)
    {
        foreach (var component in machine.Components)
        {
            component.IsNewByDefault = top.Flag("new_at_start") == true;
            component.EarlierShare = component.IsNewByDefault ? 0 : null;
        }

        foreach (var (id, section) in top.Named("earlier_use", namesIds: false))
        {
            var component = machine.FindComponent(id)
                ?? throw section.Error(
                    $"'{id}' is not a component. {Spelling.Suggest(id, machine.Components.Select(known => known.Id))}"
                );
            component.EarlierShare = ShareOf(component, section);
            component.IsNewByDefault = false;
        }
    }

    /// <summary>A modification cannot lower use that was made before monitoring began.</summary>
    internal static void KeepThroughModification(Component before, Component after)
    {
        // The same hours are a share of the limit that held then, whichever way the limit has moved.
        var isSameTime = before.EarlierSeconds is not null && before.EarlierSeconds == after.EarlierSeconds;
        after.EarlierShare = isSameTime
            ? before.EarlierShare
            : Math.Max(before.EarlierShare ?? 0, after.EarlierShare ?? 0);
        after.IsNewByDefault = false;
    }

    private static double ShareOf(Component component, Section section)
    {
        var factor = Factors[section.Text("basis")];
        if (section.OneOf("consumed", "running_time") == "consumed")
        {
            section.Refuse("without 'running_time'", "spectrum");
            return factor * section.Number("consumed");
        }

        component.EarlierSeconds = factor * section.Number("running_time");
        var bands = section
            .Children("spectrum")
            .ConvertAll(band => (Load: band.Number("load"), Time: band.Number("time")));
        if (bands.Count > 0 && Math.Abs(bands.Sum(band => band.Time) - 1) > 0.005)
        {
            throw section.Error(
                "spectrum",
                "The times do not add up to 100 %. Give the running with an empty hook as 'load: 0 %'."
            );
        }

        var spectrumFactor =
            bands.Count == 0
                ? 1
                : bands.Sum(band =>
                    band.Time
                    * WorkingPeriods.WorkingPeriod.LoadCubed(
                        component.Motions[0],
                        band.Load * component.Motions[0].RatedLoad
                    )
                );
        return factor * component.ShareOfFullLoadSeconds(section.Number("running_time") * spectrumFactor)
            ?? throw section.Error(
                "running_time",
                $"A {component.Kind} does not count in hours. Give 'consumed', as a share of its life."
            );
    }
}
