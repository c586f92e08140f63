using CraneMonitor.Life.Explaining;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Mechanics;
using CraneMonitor.Life.Quantities;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Components;

/// <summary>A place in a machine where a part wears out, with the model of that wear.</summary>
public abstract class Component
{
    private static readonly Key[] CommonKeys =
    [
        Key.Text("kind", "Which model applies. It can be left out where the id is the kind."),
        Key.Text("name", "Shown in place of the id."),
        Formerly.Key,
        Key.Text("part_number", "What to order."),
        Key.Quantity(
                "lead_time",
                Dimension.Time,
                "How long a replacement takes to get. A forecast inside it makes the part replace-soon."
            )
            .Or("30 days")
            .Between("0 days", "5 years"),
        Key.Number("watch_from", "Consumed life at which the status becomes watch.")
            .Or("75 %")
            .Between("0.0001 %", "100 %"),
        Key.Number("replace_from", "Consumed life at which the status becomes replace-soon.")
            .Or("90 %")
            .Between("0.0001 %", "100 %"),
        Key.Date("in_service_since", "When this part was fitted, if not with the machine."),
        Key.Flag("dynamic", "Whether the design check applies the motion's dynamic factor to it."),
        Key.Sections("checks", ExtraCheck.Form),
    ];

    private readonly Section _section;
    private readonly Lazy<IReadOnlyList<Motion>> _motions;
    private readonly Lazy<double?> _soundShare;

    private protected Component(Place place, Section section)
    {
        (Place, _section) = (place, section);
        Id = $"{place.Group.Id}/{place.Name}";
        Name = section.OptionalText("name") ?? NameFrom(place.Name);
        PartNumber = section.OptionalText("part_number");
        LeadTime = TimeSpan.FromSeconds(section.Number("lead_time"));
        ReplaceFrom = section.Number("replace_from");
        WatchFrom = section.Has("watch_from")
            ? section.Number("watch_from")
            : Math.Min(section.Number("watch_from"), ReplaceFrom);
        InServiceSince = section.Date("in_service_since") ?? place.Group.Machine.InServiceSince;
        TakesDynamicFactor = section.Flag("dynamic") ?? true;
        if (WatchFrom > ReplaceFrom)
        {
            throw section.Error("watch_from", "It lies above 'replace_from'. Lower it.");
        }

        ExtraChecks = [.. section.Children("checks").Select(check => new ExtraCheck(check, place))];

        // Lazy, because the kind has yet to read its own keys.
        _motions = new(() =>
            [.. (place.Uses.Count == 0 ? place.Drivers : place.Uses.Keys).OrderBy(motion => motion.Index)]
        );
        _soundShare = new(() =>
            new double?[] { 0, 1, 1.1, 1.25, 1.5 }
                .TakeWhile(share =>
                    LoadCases.Of(this, motion => share!.Value * motion.RatedLoad).All(pose => OutOfRange(pose) is null)
                )
                .LastOrDefault()
        );
    }

    /// <summary>As in <c>hoist/rope</c>.</summary>
    public string Id { get; }

    public string Name { get; }

    public string Kind => _section.FormName;

    /// <summary>The id of the motion or shared group that it stands under.</summary>
    public string GroupId => Place.Group.Id;

    public string? PartNumber { get; }

    public TimeSpan LeadTime { get; }

    public double WatchFrom { get; }

    public double ReplaceFrom { get; }

    public DateOnly? InServiceSince { get; }

    /// <summary>The share of its life used before the first sample, with its safety factor. Null if nobody has stated it.</summary>
    public double? EarlierShare { get; internal set; }

    /// <summary>Set where age alone ends the part's life.</summary>
    public virtual TimeSpan? RatedAge => null;

    /// <summary>It stands at the ends of its motion's travel.</summary>
    public virtual bool IsBuffer => false;

    /// <summary>The motions whose signals it depends on.</summary>
    public IReadOnlyList<Motion> Motions => _motions.Value;

    /// <summary>The running time that its earlier use is given as, with its safety factor.</summary>
    internal double? EarlierSeconds { get; set; }

    /// <summary>Only <c>new_at_start</c> says that it was new.</summary>
    internal bool IsNewByDefault { get; set; }

    /// <summary>When it first appeared in the machine file. Null if it was in the first revision.</summary>
    internal long? AddedAt { get; set; }

    /// <summary>When it was last put back into the machine file. Null if it has never been left out.</summary>
    internal long? PutBackAt { get; set; }

    /// <summary>Some of the time since it was added is counted without it.</summary>
    internal bool IsMissingFromAnEra { get; set; }

    internal Place Place { get; }

    internal bool TakesDynamicFactor { get; }

    internal IReadOnlyList<ExtraCheck> ExtraChecks { get; }

    /// <summary>No load up to this share of rated takes it out of its formula's range, so only higher ones need a look.</summary>
    internal double? SoundShare => _soundShare.Value;

    internal virtual IEnumerable<Input> Inputs => _section.Inputs;

    internal abstract Method Method { get; }

    /// <summary>Its damage comes with each lift, and not with running time.</summary>
    internal virtual bool WearsByTheLift => false;

    /// <summary>The states whose loads differ for this part.</summary>
    internal virtual OperatingState[] States => [];

    internal static Form FormOf(string kind, string help, params Key[] keys) =>
        new(kind, help, [.. keys, .. CommonKeys]);

    internal static bool IsCommon(Key key) => CommonKeys.Contains(key);

    internal static string NameFrom(string id) =>
        string.Join(
            ' ',
            id.Split('-', '_')
                .Select(
                    (word, index) =>
                        word.Length == 0 ? word
                        : index == 0 || word.Length == 1 ? char.ToUpperInvariant(word[0]) + word[1..]
                        : word
                )
        );

    /// <summary>It came too late for <c>new_at_start</c>, and may be an old part under a new id.</summary>
    /// <param name="firstSample">The machine's.</param>
    internal bool IsAddedUnstated(long? firstSample) => IsNewByDefault && AddedAt > firstSample;

    /// <summary>The part as it was at a time, or as it is if it was not there yet.</summary>
    internal Component AsOf(long time) => Place.Group.Machine.AsOf(time).FindComponent(Id) ?? this;

    /// <summary>The positions among which the part's worst lies. Empty if this motion's position does not matter to its load.</summary>
    internal virtual IEnumerable<double> CriticalPositions(Motion motion) =>
        Place.ByLayer.Contains(motion)
            ? [motion.LowestPosition + (motion.Kind == MotionKind.Winch ? 0 : motion.Travel!.Value)]
            : [];

    /// <summary>The signals of this motion, any one of which lets the part's use be counted at all.</summary>
    internal SignalSet EssentialSignals(Motion motion) =>
        SignalSet.Movement | (Place.Moving.Contains(motion) ? SignalSet.None : SignalSet.Load);

    /// <summary>Works out the part's stresses, design figures and rate of wear in one load case.</summary>
    internal abstract void Work(Pose pose, Worksheet sheet);

    /// <summary>Why this load case lies outside the range of the part's life formula, or null.</summary>
    internal virtual string? OutOfRange(Pose pose) => null;

    /// <summary>The share of its life that so many full-load seconds use, for a kind that counts in those.</summary>
    internal virtual double? ShareOfFullLoadSeconds(double seconds) => null;

    /// <summary>The factor on an installation's use, where the work that began it gave it a limit of its own.</summary>
    internal virtual double ScaleFor(Work work) => 1;

    internal abstract Wear NewWear();
}

/// <summary>How a kind turns telemetry into consumed life, and where that comes from.</summary>
internal sealed record Method(string Formula, string Source);
