using CraneMonitor.Life.MachineFiles;

namespace CraneMonitor.Life.Mechanics;

/// <summary>A rope drum. With several layers, its diameter grows by two rope diameters a layer. Lengths are metres.</summary>
internal sealed class Drum
{
    public static readonly Form Form = new(
        "drum",
        "The rope drum. Shafts, bearings, gears and brakes take their speed and torque from it.",
        Key.Length("diameter", "Pitch diameter of the first layer: the core plus one rope diameter.")
            .Required()
            .Between("20 mm", "10 m"),
        Key.Count("turns_per_layer", "Turns of rope in a layer, on a drum that winds several.").Between("1", "1000"),
        Key.Length("rope_diameter", "Needed with turns_per_layer.").Between("1 mm", "200 mm")
    );

    private const int MaxLayers = 100;

    private readonly double _turnsPerLayer;
    private readonly double _growth;

    // Rope on the drum when each layer begins.
    private readonly double[] _layerStarts = [0];

    public Drum(Section section, double? capacity)
    {
        Diameter = section.Number("diameter");
        if (section.OptionalNumber("turns_per_layer") is not { } turns)
        {
            section.Refuse("without 'turns_per_layer'", "rope_diameter");
            return;
        }

        (_turnsPerLayer, _growth) = (turns, 2 * section.Number("rope_diameter"));
        var rope = capacity
            ?? throw section.Error(
                "turns_per_layer",
                "A drum with layers needs the motion's 'travel'. Add the length that it winds in."
            );
        List<double> starts = [];
        for (var wound = 0.0; wound < rope; wound += turns * Math.PI * (Diameter + _growth * (starts.Count - 1)))
        {
            starts.Add(
                starts.Count < MaxLayers
                    ? wound
                    : throw section.Error(
                        $"The rope would fill more than {MaxLayers} layers. Check the drum's size and the travel."
                    )
            );
        }

        _layerStarts = [.. starts];
    }

    public double Diameter { get; }

    public bool IsLayered => _layerStarts.Length > 1;

    /// <summary>An unknown length (NaN) gives the top layer, where the torque is highest.</summary>
    public Lanes RadiusAt(Lanes wound)
    {
        Lanes radius = Diameter / 2;
        foreach (var start in _layerStarts.AsSpan(1))
        {
            radius += (_growth / 2) & !(wound < start);
        }

        return radius;
    }

    public Lanes TurnsAt(Lanes wound)
    {
        var turns = wound / (Math.PI * Diameter);
        for (var layer = 1; layer < _layerStarts.Length; layer++)
        {
            turns = Lanes.Select(
                wound < _layerStarts[layer],
                turns,
                layer * _turnsPerLayer + (wound - _layerStarts[layer]) / (Math.PI * (Diameter + _growth * layer))
            );
        }

        return turns;
    }
}
