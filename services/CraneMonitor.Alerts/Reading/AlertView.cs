using System.Text.Json.Serialization;
using CraneMonitor.Alerts.LifeCycle;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Storage.Alerts;

namespace CraneMonitor.Alerts.Reading;

/// <summary>An alert as the API and the dashboard show it.</summary>
/// <param name="Machine">Null for an alert about CraneMonitor itself.</param>
/// <param name="Subject">A motion's or a component's id. Null for the machine as a whole.</param>
/// <param name="DurationS">Null while its cause lasts.</param>
public sealed record AlertView(
    long Id,
    string? Machine,
    string? MachineName,
    string? Subject,
    string Rule,
    string Title,
    Severity Severity,
    AlertState State,
    string Detail,
    string Advice,
    double? Peak,
    string? PeakUnit,
    DateTimeOffset StartedAt,
    DateTimeOffset? EndedAt,
    double? DurationS,
    DateTimeOffset RaisedAt,
    bool Late,
    DateTimeOffset? AcknowledgedAt,
    string? AcknowledgedBy,
    bool NeedsSignOff,
    DateTimeOffset? SignedOffAt,
    string? SignedOffBy,
    DateTimeOffset? ShelvedUntil
)
{
    /// <summary>Oldest first. Lists leave it out.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<AlertStep>? History { get; init; }

    /// <summary>Its cause went with an edit of the machine file, and with no recorded remedy.</summary>
    public bool EndedByEdit { get; init; }

    internal static AlertView Of(Alert alert, string? machineName)
    {
        var rule = Rules.Rule.Named(alert.Rule);
        var unit = alert.Peak is null ? null : rule.Threshold?.Unit ?? "% of design life";
        return new(
            alert.Id,
            OrNull(alert.Machine),
            machineName ?? OrNull(alert.Machine),
            OrNull(alert.Subject),
            rule.Name,
            rule.Title,
            alert.Severity,
            alert.State,
            alert.Detail,
            rule.Advice,
            alert.Peak,
            unit,
            Time(alert.StartedAt),
            Time(alert.EndedAt),
            (alert.EndedAt - alert.StartedAt) / 1000.0,
            Time(alert.RaisedAt),
            alert.Late,
            Time(alert.AcknowledgedAt),
            alert.AcknowledgedBy,
            alert.HowItCloses() == Closing.SignOff && alert.SignedOffAt is null,
            Time(alert.SignedOffAt),
            alert.SignedOffBy,
            alert.State == AlertState.Shelved ? Time(alert.ShelvedUntil) : null
        )
        {
            EndedByEdit = alert.EndedByEdit,
        };
    }

    internal static DateTimeOffset Time(long milliseconds) => DateTimeOffset.FromUnixTimeMilliseconds(milliseconds);

    private static DateTimeOffset? Time(long? milliseconds) => milliseconds is { } known ? Time(known) : null;

    private static string? OrNull(string text) => text == "" ? null : text;
}

/// <param name="Who">Null where CraneMonitor did it.</param>
public sealed record AlertStep(DateTimeOffset At, AlertChange Change, string? Who, string Comment);

/// <param name="Total">All that match, on every page.</param>
public sealed record AlertList(IReadOnlyList<AlertView> Items, int Total);

/// <param name="Unseen">Open, and nobody has acknowledged them.</param>
public sealed record AlertCounts(int Open, int Unseen, int UnseenCritical);

public sealed record LoadTestView(
    long Id,
    string Machine,
    DateTimeOffset From,
    DateTimeOffset To,
    double UpToPercent,
    string DeclaredBy,
    string Comment
)
{
    public static LoadTestView Of(LoadTest test) =>
        new(
            test.Id,
            test.Machine,
            AlertView.Time(test.From),
            AlertView.Time(test.To),
            test.UpToPercent,
            test.DeclaredBy,
            test.Comment
        );
}
