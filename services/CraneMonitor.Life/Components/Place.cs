using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Components;

/// <summary>The motion, or the shared group, that components are declared under.</summary>
/// <param name="Drivers">The motions that move its parts.</param>
/// <param name="Loaded">The motions whose load its parts bear, unless a formula names another.</param>
internal sealed record Group(Machine Machine, string Id, IReadOnlyList<Motion> Drivers, IReadOnlyList<Motion> Loaded)
{
    public List<Component> Components { get; } = [];
}

/// <summary>Where one component stands. While it is read, this learns which signals of which motions it depends on.</summary>
internal sealed class Place(Group group, string name)
{
    private readonly Dictionary<Motion, SignalSet> _uses = [];

    public Group Group => group;

    public string Name => name;

    public IReadOnlyList<Motion> Drivers => group.Drivers;

    public IReadOnlyDictionary<Motion, SignalSet> Uses => _uses;

    /// <summary>Motions whose drum's layer changes the part's load.</summary>
    public HashSet<Motion> ByLayer { get; } = [];

    public Motion Use(Motion motion, SignalSet signals)
    {
        _uses[motion] = _uses.GetValueOrDefault(motion) | signals;
        return motion;
    }

    /// <summary>Motions whose running wears the part.</summary>
    public HashSet<Motion> Moving { get; } = [];

    public Motion UseMovement(Motion motion)
    {
        Moving.Add(motion);
        return Use(motion, SignalSet.None);
    }

    /// <summary>The one motion that the part belongs to.</summary>
    public Motion Driver(Section section) =>
        Drivers is [var only]
            ? UseMovement(only)
            : throw section.Error(
                $"A {section.FormName} belongs to one motion. Move it under that motion's 'components'."
            );

    /// <summary>The one motion whose load the part bears.</summary>
    public Motion LoadBearer(Section section) =>
        group.Loaded is [var only]
            ? Use(only, SignalSet.Load)
            : throw section.Error(
                $"This {section.FormName} needs the load of one hoist or winch. Put it under a motion with 'rated_load' or 'rated_force'."
            );

    public Formula Formula(Section section, string key, Dimension? dimension, string? fallback = null) =>
        OptionalFormula(section, key, dimension, fallback) ?? throw section.Missing(key);

    public Formula? OptionalFormula(Section section, string key, Dimension? dimension, string? fallback = null)
    {
        if ((section.OptionalText(key) ?? fallback) is not { } text)
        {
            return null;
        }

        try
        {
            return Use(new FormulaParser(text, group.Machine, group.Loaded).Parse(dimension));
        }
        catch (InputException error)
        {
            throw section.Error(key, error.Message);
        }
    }

    public Formula Use(Formula formula)
    {
        foreach (var term in formula.Terms)
        {
            Use(term.Motion, SignalSet.Load);
            if (term.TimesDrumRadius)
            {
                ByLayer.Add(Use(term.Motion, SignalSet.Position));
            }
        }

        return formula;
    }
}
