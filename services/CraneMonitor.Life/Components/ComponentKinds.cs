using CraneMonitor.Life.Components.Bearings;
using CraneMonitor.Life.Components.Brakes;
using CraneMonitor.Life.Components.Counters;
using CraneMonitor.Life.Components.Gears;
using CraneMonitor.Life.Components.Members;
using CraneMonitor.Life.Components.Ropes;
using CraneMonitor.Life.Components.Shafts;
using CraneMonitor.Life.Components.WorkingPeriods;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Life.Components;

/// <summary>The kinds of component, and the reading of a machine's.</summary>
internal static class ComponentKinds
{
    private static readonly (Form Form, Func<Place, Section, Component> Read)[] Kinds =
    [
        (WorkingPeriod.Form, (place, section) => new WorkingPeriod(place, section)),
        (Rope.Form, (place, section) => new Rope(place, section)),
        (Shaft.Form, (place, section) => new Shaft(place, section)),
        (Bearing.Form, (place, section) => new Bearing(place, section)),
        (Member.Form, (place, section) => new Member(place, section)),
        (GearPair.Form, GearPair.Read),
        (Brake.Form, (place, section) => new Brake(place, section)),
        (Clutch.Form, (place, section) => new Clutch(place, section)),
        (Counter.Form, (place, section) => new Counter(place, section)),
        (Structure.Form, (place, section) => new Structure(place, section)),
    ];

    public static Key Key { get; } =
        Key.Named("components", "The parts to monitor, each under its id.", [.. Kinds.Select(kind => kind.Form)]);

    public static List<Component> ReadAll(Machine machine, Section top, List<(string Id, Section Section)> motions)
    {
        List<Component> components = [];
        foreach (var (motion, (_, section)) in machine.Motions.Zip(motions))
        {
            if (motion.LevelWith is { } other && machine.MotionNamed(other, section, "level_with") == motion)
            {
                throw section.Error("level_with", "A motion cannot be level with itself. Name the other one.");
            }

            var declared = section.Named("components");
            if (
                motion is { HasLoad: true, Group: not null }
                && !declared.Exists(part =>
                    part.Section.FormName == WorkingPeriod.Form.Name || part.Id == WorkingPeriod.Form.Name
                )
            )
            {
                declared.Insert(0, (WorkingPeriod.Form.Name, section.Implied(WorkingPeriod.Form)));
            }

            components.AddRange(
                Read(new Group(machine, motion.Id, [motion], LoadOf(machine, motion, section)), declared)
            );
        }

        foreach (var (id, section) in top.Named("shared"))
        {
            List<Motion> drivers = machine.FindMotion(id) is null
                ? [.. section.Texts("motions").Select(name => machine.MotionNamed(name, section, "motions")).Distinct()]
                : throw section.Error($"'{id}' is already a motion. Give the shared group another id.");
            components.AddRange(
                Read(
                    new Group(machine, id, drivers, drivers.FindAll(motion => motion.HasLoad)),
                    section.Named("components")
                )
            );
        }

        return components;
    }

    private static List<Motion> LoadOf(Machine machine, Motion motion, Section section)
    {
        if (motion.HasLoad)
        {
            section.Refuse("on a motion that has a load of its own", "carries", "moving_mass");
            return [motion];
        }

        return section.OptionalText("carries") is not { } id
                ? [.. machine.Motions.Where(other => other.HasLoad).Take(1)]
            : machine.MotionNamed(id, section, "carries") is { HasLoad: true } carried ? [carried]
            : throw section.Error("carries", $"'{id}' has no load. Name a motion with 'rated_load'.");
    }

    private static IEnumerable<Component> Read(Group group, List<(string Id, Section Section)> declared)
    {
        // Bearings come last, so that one may stand above its shaft in the file.
        foreach (var (id, section) in declared.OrderBy(part => part.Section.FormName == Bearing.Form.Name))
        {
            group.Components.Add(
                Array.Find(Kinds, kind => kind.Form.Name == section.FormName).Read(new Place(group, id), section)
            );
        }

        return group.Components.OrderBy(component => declared.FindIndex(part => part.Id == component.Place.Name));
    }
}
