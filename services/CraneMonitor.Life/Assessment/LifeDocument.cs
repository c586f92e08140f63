using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Unicode;
using CraneMonitor.Life.Maintenance;

namespace CraneMonitor.Life.Assessment;

/// <summary>From the least urgent to the most.</summary>
public enum Status
{
    Ok,
    Unknown,
    Watch,
    ReplaceSoon,
    Overdue,
}

/// <summary>How current a motion's data is, from the best to the worst.</summary>
public enum Freshness
{
    Live,

    /// <summary>Silent, but switched off or outside its working hours.</summary>
    Off,
    Stale,
    Never,
}

/// <summary>What <c>analyze</c>, <c>status</c> and the API give for a machine. Its JSON names are a public contract.</summary>
/// <param name="Status">
/// The most urgent of its components. It is not ok while a part that is left behind has an open critical alert.
/// </param>
/// <param name="AsOf">The time that freshness, estimates and forecasts refer to. For a log, its end.</param>
public sealed record LifeDocument(
    string Machine,
    string Name,
    Status Status,
    DateTimeOffset? AsOf,
    DateTimeOffset? LastSample,
    IReadOnlyDictionary<string, MotionLife> Motions,
    IReadOnlyList<ComponentLife> Components
)
{
    /// <summary>The revision of the machine file that the ledger used. Null for a log.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Revision { get; init; }

    /// <summary>The data comes from the simulator, and says nothing about any real machine.</summary>
    public bool Simulated { get; init; }

    /// <summary>Null unless a safety officer has marked the machine.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public DoNotOperate? DoNotOperate { get; init; }

    /// <summary>Null while the machine is in service.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Retired? Retired { get; init; }

    /// <summary>
    /// The shifts that a machine without <c>working_hours</c> was found to keep, in the form of that key. Empty unless
    /// its gateway is regularly switched off with it.
    /// </summary>
    public IReadOnlyList<string> FoundWorkingHours { get; init; } = [];

    /// <summary>The components with a history that are no longer in the machine file.</summary>
    public IReadOnlyList<LeftBehindPart> LeftBehind { get; init; } = [];
}

/// <summary>Advice to people. Nothing is sent to the crane's controls.</summary>
public sealed record DoNotOperate(DateTimeOffset Since, string By, string Reason);

/// <summary>The machine has been taken out of service, and no alert rule watches it.</summary>
/// <param name="WorkedAt">When it last worked all the same. Null if it has not since it was retired.</param>
public sealed record Retired(DateTimeOffset Since, string By, string Reason, DateTimeOffset? WorkedAt);

/// <param name="SpectrumFactor">km: full-load hours over running hours.</param>
/// <param name="DutyGroup">The mechanism group that the measured duty amounts to. Null until a week has been observed.</param>
/// <param name="ObservedShare">Of the time that was neither switched off nor outside the working hours.</param>
/// <param name="GapH">Unexplained silence, the present one included.</param>
/// <param name="Warnings">Each doubt about the signals, and how it was counted.</param>
public sealed record MotionLife(
    long Lifts,
    long Starts,
    double RunningH,
    double DistanceM,
    long EmergencyStops,
    long Samples,
    double? HighestLoadKg,
    double? FullLoadH,
    double? SpectrumFactor,
    string? DutyGroup,
    IReadOnlyList<LoadBand> LoadSpectrum,
    Freshness Freshness,
    DateTimeOffset? FirstSample,
    DateTimeOffset? LastSample,
    double ObservedH,
    double ObservedShare,
    long Gaps,
    double GapH,
    long SensorFaults,
    long PositionJumps,
    double AssumedLoadH,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>The doubts that are open or recent, the gravest first. Each is among the warnings too.</summary>
    public IReadOnlyList<SignalDoubt> Doubts { get; init; } = [];

    /// <summary>The latest of those that are over or settled, oldest first, for the report of an earlier period.</summary>
    public IReadOnlyList<SignalDoubt> PastDoubts { get; init; } = [];

    /// <summary>When its load cell was last held against a known weight. Null if that was never recorded.</summary>
    public DateTimeOffset? LastCalibrated { get; init; }
}

/// <summary>Loads above <paramref name="From"/> and up to <paramref name="To"/>, as shares of rated. The last band is open.</summary>
public sealed record LoadBand(double From, double? To, double RunningH, long Lifts);

/// <param name="Consumed">Measured use plus entered use. 1.0 at the limit.</param>
/// <param name="Estimated">Use in unexplained gaps. Status and forecast go by the sum of the two.</param>
/// <param name="Reason">Why it has that status.</param>
/// <param name="EarlierUse">Null where nobody has stated it.</param>
/// <param name="EarlierUseEstimate">Offered where it is unstated: the years in service at the measured rate. Never counted unasked.</param>
/// <param name="AtHighestLoad">The design figures at the highest load that was measured.</param>
public sealed record ComponentLife(
    string Id,
    string Name,
    string Kind,
    double Consumed,
    double Estimated,
    Status Status,
    string Reason,
    double Measured,
    double? EarlierUse,
    double? EarlierUseEstimate,
    Freshness Freshness,
    DateTimeOffset? LastSample,
    double ObservedShare,
    Forecast Forecast,
    IReadOnlyDictionary<string, double> Figures,
    IReadOnlyList<Check> AtHighestLoad
)
{
    /// <summary>What people have entered for gaps. It is part of <see cref="Consumed"/>.</summary>
    public double EnteredUse { get; init; }

    /// <summary>When the part in place was fitted or overhauled. Null for the one that was there from the start.</summary>
    public DateTimeOffset? Fitted { get; init; }

    /// <summary>What its inspections say. Null if it has had none.</summary>
    public Verdict? Inspected { get; init; }

    /// <summary>About how much of <see cref="Consumed"/> is a worst case, counted while a sensor had failed.</summary>
    public double Assumed { get; init; }

    /// <summary>Consumed plus estimated is mostly or decisively a worst case, and is worded as "up to".</summary>
    public bool IsWorstCase { get; init; }

    /// <summary>
    /// The share that its status and forecast go by: consumed plus estimated, or consumed alone where more time was
    /// missed than seen.
    /// </summary>
    public double Judged { get; init; }
}

/// <summary>The one JSON style of the command line and the API.</summary>
public static class ContractJson
{
    public static JsonSerializerOptions Options { get; } = Apply(new JsonSerializerOptions { WriteIndented = true });

    public static JsonSerializerOptions Apply(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
        options.Encoder = JavaScriptEncoder.Create(UnicodeRanges.All);
        options.AllowOutOfOrderMetadataProperties = true;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower));
        return options;
    }

    /// <summary>An enum value as JSON has it, such as <c>replace-soon</c>.</summary>
    public static string NameOf(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());
}
