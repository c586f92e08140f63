using CraneMonitor.Life.Components;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Revisions;

namespace CraneMonitor.Life.Machines;

/// <summary>The work that a machine was planned for.</summary>
/// <param name="TypicalLoad">Share of rated.</param>
public sealed record Duty(double CyclesPerHour, double TypicalLoad);

/// <summary>A crane, hoist or winch, as its machine file defines it. Immutable.</summary>
public sealed class Machine
{
    private const int MaxMotions = 16;
    private const int MaxComponents = 200;

    internal static readonly Form Form = new(
        "machine",
        "The top level of a machine file. The machine's id is the file's name without its extension.",
        Key.Named("motions", "The motions, each under its id. The id is the last part of its MQTT topic.", Motion.Form)
            .Required(),
        Key.Text("name", "Shown in place of the id."),
        Key.Text("site", "The plant or yard."),
        Key.Text("hall", "The place within the site."),
        Key.Text("maker", "From the nameplate."),
        Key.Text("model", "From the nameplate."),
        Key.Text("serial_number", "From the nameplate."),
        Key.Flag(
            "new_at_start",
            "Every part was new at the first sample, except those under earlier_use and those added to the file since."
        ),
        Key.Text(
            "effective_from",
            "The day or time of a modification, as in 2026-03-01 14:30. Edits then leave the use before it as it was."
        ),
        Key.Text("change_reason", "Why the file was last edited. Reports list it with that revision."),
        Key.Named(
            "earlier_use",
            "Use before the first sample, under each component's full id, as in hoist/rope.",
            EarlierUse.Form
        ),
        Key.Date(
            "in_service_since",
            "When the machine went into service. It lets an estimate of earlier use be offered."
        ),
        Key.Texts(
            "working_hours",
            "Shifts in the plant's zone, as in 'Mon-Fri 06:00-22:00'. Silence outside them is no gap."
        ),
        Key.Section(
            "duty",
            new Form(
                "duty",
                "The work that the machine was planned for. The simulator follows it.",
                Key.Number("cycles_per_hour", "Lifts in a working hour.").Or("10").Between("0.01", "1000"),
                Key.Number("typical_load", "Mean load of a lift, as a share of rated.")
                    .Or("45 %")
                    .Between("5 %", "100 %")
            )
        ),
        Key.Named(
            "shared",
            "Groups of parts that several motions drive, each under its id.",
            new Form(
                "shared",
                "Parts that several motions drive. They turn when any of those runs, and carry the sum of their loads.",
                Key.Texts("motions", "The ids of those motions.").Required(),
                Formerly.Key,
                ComponentKinds.Key
            )
        )
    );

    internal Machine(string id, Section section)
    {
        Id = id;
        Name = section.OptionalText("name") ?? id;
        (Site, Hall) = (section.OptionalText("site"), section.OptionalText("hall"));
        (Maker, Model, SerialNumber) = (
            section.OptionalText("maker"),
            section.OptionalText("model"),
            section.OptionalText("serial_number")
        );
        InServiceSince = section.Date("in_service_since");
        WorkingHours = WorkingHours.Read(section, "working_hours");
        var duty = section.ChildOrDefaults("duty");
        Duty = new Duty(duty.Number("cycles_per_hour"), duty.Number("typical_load"));

        var motions = section.Named("motions");
        if (motions.Count is 0 or > MaxMotions)
        {
            throw section.Error(
                "motions",
                $"A machine has 1 to {MaxMotions} motions. Give each under its id, as in 'hoist:'."
            );
        }

        Motions = [.. motions.Select((motion, index) => new Motion(motion.Id, index, motion.Section))];
        Components = ComponentKinds.ReadAll(this, section, motions);
        if (Components.Count == 0)
        {
            throw section.Error(
                "motions",
                "There is nothing to monitor. Give a hoist its 'rated_load' and 'group', or add 'components'."
            );
        }

        Renames = Formerly.Read([.. motions, .. section.Named("shared")], [.. Components.Select(one => one.Id)]);
        Lineage = new(new Identities(Ids, Renames));
        EffectiveFrom = ReadEffectiveFrom(section);
        ChangeReason = section.OptionalText("change_reason");
        EarlierUse.Read(this, section);
        if (Components.Count > MaxComponents)
        {
            throw section.Error(
                "motions",
                $"A machine has at most {MaxComponents} components. Split it into several files."
            );
        }
    }

    public string Id { get; }

    public string Name { get; }

    public string? Site { get; }

    public string? Hall { get; }

    public string? Maker { get; }

    public string? Model { get; }

    public string? SerialNumber { get; }

    public DateOnly? InServiceSince { get; }

    public WorkingHours WorkingHours { get; }

    public Duty Duty { get; }

    public IReadOnlyList<Motion> Motions { get; }

    public IReadOnlyList<Component> Components { get; }

    /// <summary>From the file alone, until a <see cref="RevisionSeries"/> adds what the earlier ones say.</summary>
    internal Lineage Lineage { get; set; } = Lineage.None;

    /// <summary>Those that this file states.</summary>
    internal IReadOnlyList<Rename> Renames { get; }

    internal EffectiveDate? EffectiveFrom { get; }

    internal string? ChangeReason { get; }

    /// <summary>Of its motions, its shared groups and its components.</summary>
    internal IEnumerable<string> Ids =>
        Motions.Select(one => one.Id).Union(Components.SelectMany(one => new[] { one.GroupId, one.Id }));

    /// <summary>Also finds one by a former id.</summary>
    public Motion? FindMotion(string id)
    {
        var current = CurrentId(id);
        return Motions.FirstOrDefault(motion => motion.Id == current);
    }

    /// <inheritdoc cref="FindMotion"/>
    public Component? FindComponent(string id)
    {
        var current = CurrentId(id);
        return Components.FirstOrDefault(component => component.Id == current);
    }

    /// <inheritdoc cref="Identities.Current"/>
    internal string CurrentId(string id) => Lineage.Ids.Current(id);

    /// <summary>The machine as it was at a time.</summary>
    internal Machine AsOf(long time)
    {
        // The alert rules ask for every sample, so this allocates nothing.
        for (var index = 0; index < Lineage.Eras.Count; index++)
        {
            if (time < Lineage.Eras[index].Until)
            {
                return Lineage.Eras[index].Machine;
            }
        }

        return this;
    }

    /// <summary>One of its motions as it was at a time, to read its limits from.</summary>
    internal Motion MotionAsOf(Motion motion, DateTimeOffset time) =>
        AsOf(time.ToUnixTimeMilliseconds()).FindMotion(motion.Id) ?? motion;

    /// <summary>The keys that lead to a motion's or a component's section in the file.</summary>
    internal string[] PathOf(string id)
    {
        var names = id.Split('/');
        var top = Motions.Any(motion => motion.Id == names[0]) ? "motions" : "shared";
        return names is [var group, var name] ? [top, group, "components", name] : [top, id];
    }

    /// <summary>The motion that a key names.</summary>
    internal Motion MotionNamed(string id, Section section, string key) =>
        FindMotion(id)
        ?? throw section.Error(
            key,
            $"'{id}' is not a motion of this machine. {Spelling.Suggest(id, Motions.Select(motion => motion.Id))}"
        );

    private static EffectiveDate? ReadEffectiveFrom(Section section)
    {
        try
        {
            return section.OptionalText("effective_from") is { } text ? EffectiveDate.Parse(text) : null;
        }
        catch (InputException error)
        {
            throw section.Error("effective_from", error.Message);
        }
    }
}
