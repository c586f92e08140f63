using System.Text.Json.Serialization;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Reports.Periods;

/// <summary>What the dashboard and the API give for a period. Its JSON names, and those below, are a public contract.</summary>
/// <param name="Period">The same in words.</param>
public sealed record UsageReport(
    DateOnly From,
    DateOnly To,
    string Zone,
    string Period,
    DateTimeOffset AsOf,
    bool Simulated,
    IReadOnlyList<MachineUsage> Machines
);

/// <summary>One machine in one period. Every form of report is written from this.</summary>
/// <param name="ObservedShare">By motion, of the period's calendar time so far.</param>
/// <param name="Doubts">What the figures leave out or assume, in sentences.</param>
/// <param name="Parts">As they are now, whatever the period. The most urgent is first.</param>
/// <param name="Days">Those that had samples or a gap. Empty unless asked for.</param>
public sealed record MachineUsage(
    string Machine,
    string Name,
    int Revision,
    Use Total,
    IReadOnlyDictionary<string, double> ObservedShare,
    IReadOnlyList<string> Doubts,
    IReadOnlyList<ComponentLife> Parts,
    IReadOnlyList<AccountLine> WorkingPeriods,
    IReadOnlyList<Overload> Overloads,
    IReadOnlyList<RecordView> Records,
    IReadOnlyList<Use> Days
)
{
    /// <summary>The doubts about its signals that touch the period: the open ones, then those that are over.</summary>
    public IReadOnlyList<MotionDoubt> SignalDoubts { get; init; } = [];

    /// <summary>The corrections of the period's data, whenever they were entered, and undone ones too.</summary>
    public IReadOnlyList<RecordView> Corrections { get; init; } = [];

    /// <summary>
    /// The modifications, and the revisions that have or need a reason, oldest first. Each bears on the figures at
    /// issue, so they are listed whatever the period.
    /// </summary>
    public IReadOnlyList<RevisionNote> Revisions { get; init; } = [];

    /// <summary>The parts with a history that a revision has taken out of the machine file.</summary>
    public IReadOnlyList<LeftBehindPart> LeftBehind { get; init; } = [];

    /// <summary>Of the first of <see cref="SignalDoubts"/>, in their order. Only a dossier reads them.</summary>
    internal IReadOnlyList<MotionHistory> Traces { get; init; } = [];

    internal MachineView View { get; init; } = null!;

    [JsonIgnore]
    public Machine Definition => View.Machine;

    /// <summary>Why samples of the period may be missing from the ledger, if they may. It is among the doubts too.</summary>
    internal string? Behind { get; init; }

    internal IReadOnlyDictionary<string, RopeMap> RopeMaps { get; init; } = new Dictionary<string, RopeMap>();

    internal IReadOnlyList<InspectionDue> Inspections { get; init; } = [];

    /// <summary>Declared load tests and bans in the period, in sentences.</summary>
    internal IReadOnlyList<string> SafetyNotes { get; init; } = [];

    internal string? StandingBan { get; init; }

    /// <summary>A part's name with its motion's, since two motions may each have a brake.</summary>
    public string NameOf(string subject) =>
        Definition.FindComponent(subject) is { } part
            ? $"{Definition.FindMotion(part.GroupId)?.Name ?? part.GroupId}: {part.Name}"
            : Definition.FindMotion(subject)?.Name ?? (subject == "" ? "Whole machine" : subject);
}

/// <summary>The difference of the running totals after <paramref name="To"/> and before <paramref name="From"/>.</summary>
/// <param name="LifeUsed">By component: measured use over all its installations, as a share of the design life in the machine file.</param>
public sealed record Use(
    DateOnly From,
    DateOnly To,
    IReadOnlyDictionary<string, MotionFigures> Motions,
    IReadOnlyDictionary<string, double> LifeUsed
);

/// <param name="GapH">Unexplained silence within the period, also if it has not ended.</param>
/// <param name="RunningHByLoad">By tenths of rated load, with a last band for all above 120 %.</param>
public sealed record MotionFigures(
    long Lifts,
    long Starts,
    double RunningH,
    double DistanceM,
    double FullLoadH,
    double ObservedH,
    double GapH,
    long Samples,
    IReadOnlyList<double> RunningHByLoad,
    IReadOnlyList<double> LiftsByLoad
)
{
    private const int FirstBandAboveRated = 10;

    public long LiftsAboveRated => (long)LiftsByLoad.Skip(FirstBandAboveRated).Sum();

    internal static MotionFigures Zero { get; } =
        new(0, 0, 0, 0, 0, 0, 0, 0, new double[LoadBands.Count], new double[LoadBands.Count]);

    internal MotionFigures Minus(MotionFigures before) =>
        new(
            Lifts - before.Lifts,
            Starts - before.Starts,
            RunningH - before.RunningH,
            DistanceM - before.DistanceM,
            FullLoadH - before.FullLoadH,
            ObservedH - before.ObservedH,
            OpenGaps.Between(before.GapH, GapH),
            Samples - before.Samples,
            [.. RunningHByLoad.Zip(before.RunningHByLoad, (a, b) => a - b)],
            [.. LiftsByLoad.Zip(before.LiftsByLoad, (a, b) => a - b)]
        );
}

/// <summary>A year of a hoist's working period, as in its log book.</summary>
/// <param name="LimitH">D of the working period in force at the line's end.</param>
/// <param name="EarlierH">Its full-load hours before monitoring. Null where nobody has stated them.</param>
/// <param name="TotalH">Those and the measured ones, up to the line's end. Use in gaps is not in it.</param>
public sealed record AccountLine(
    string Component,
    DateOnly From,
    DateOnly To,
    double RunningH,
    double FullLoadH,
    double ObservedShare,
    double LimitH,
    double? EarlierH,
    double TotalH
);

public sealed record Overload(
    string Motion,
    DateTimeOffset At,
    double? PeakPercent,
    string Detail,
    string? SignedOffBy,
    DateTimeOffset? SignedOffAt,
    string? Comment
);
