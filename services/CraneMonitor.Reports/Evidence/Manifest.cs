using CraneMonitor.Life.Pass;
using CraneMonitor.Reports.Periods;

namespace CraneMonitor.Reports.Evidence;

/// <summary>What a bundle holds. The signature is over this file's bytes.</summary>
/// <param name="Files">Each other file's SHA-256, by its path.</param>
internal sealed record Manifest(
    int Format,
    DateOnly From,
    DateOnly To,
    string Zone,
    string Period,
    DateTimeOffset IssuedAt,
    string IssuedBy,
    bool Simulated,
    IReadOnlyList<BundledMachine> Machines,
    IReadOnlyDictionary<string, string> Files
)
{
    /// <summary>Format 2 added the method and the arrival faults.</summary>
    public const int CurrentFormat = 3;

    /// <summary>From this format on, the figures follow from all the revisions, and not from the last alone.</summary>
    public const int SeriesFormat = 3;
    public const int FirstFormat = 1;
    public const string FileName = "manifest.json";
    public const string SignatureFile = "manifest.sig";
    public const string KeyFile = "public-key.pem";

    /// <summary>Of each machine's folder.</summary>
    public const string DossierFile = "dossier.pdf";
    public const string FiguresFile = "figures.json";
    public const string MaintenanceFile = "maintenance.json";
    public const string FaultsFile = "arrival-faults.json";
    public const string RevisionsFile = "revisions.json";
    public const string TelemetryFile = "telemetry.csv";
    public const string CheckpointFile = "checkpoint.bin";

    /// <summary>The version of the rules that its figures were worked out with.</summary>
    public int Method { get; init; } = LifeMethod.First;

    public static string RevisionFile(int number) => $"revisions/{number}.yaml";
}

/// <param name="Checkpoint">The time of the saved state that the pass starts from. Null if it starts with the first sample.</param>
/// <param name="RecomputedFrom">Later than the period's first day where raw telemetry had expired.</param>
/// <param name="EndsOpen">The telemetry ends with the machine's newest sample, so maintenance after that day counts too.</param>
internal sealed record BundledMachine(
    string Id,
    int Revision,
    DateTimeOffset? Checkpoint,
    DateOnly RecomputedFrom,
    bool EndsOpen
);

/// <param name="EffectiveFrom">Given with the save. A date in the revision's own text is not repeated here.</param>
internal sealed record BundledRevision(
    int Number,
    DateTimeOffset SavedAt,
    string SavedBy,
    DateTimeOffset? EffectiveFrom = null,
    string? Reason = null
);

/// <summary>The part of a bundle's figures that follows from its telemetry.</summary>
internal sealed record StatedFigures(Use Total, IReadOnlyList<Use> Days);
