using System.Globalization;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Alerts;

namespace CraneMonitor.Alerts.Reading;

/// <summary>Which alerts to list, in the words of an address. What is null or empty does not filter.</summary>
/// <param name="State">A state's name, or <see cref="Open"/>.</param>
/// <param name="From">Those that started at or after this time.</param>
/// <param name="To">Those that started before this time.</param>
public sealed record AlertFilter(
    string? Machine = null,
    string? Rule = null,
    string? State = null,
    string? Severity = null,
    string? From = null,
    string? To = null
)
{
    /// <summary>Neither closed nor silenced.</summary>
    public const string Open = "open";

    internal static readonly AlertState[] OpenStates =
    [
        AlertState.Unacknowledged,
        AlertState.Acknowledged,
        AlertState.Returned,
    ];

    private static readonly string[] TimeForms =
    [
        "yyyy-MM-dd",
        "yyyy-MM-dd'T'HH:mmK",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
    ];

    /// <exception cref="InputException">A value is none that an alert can have.</exception>
    internal IQueryable<Alert> Apply(IQueryable<Alert> alerts)
    {
        var rule = Choice("rule", Rule, Rules.Rule.All.ToDictionary(one => one.Name, one => one.Name));
        var states = Choice(
            "state",
            State,
            new Dictionary<string, AlertState[]>(ByName<AlertState>()) { [Open] = OpenStates }
        );
        var severities = Choice("severity", Severity, ByName<Severity>());
        var (from, to) = (Time("from", From) ?? long.MinValue, Time("to", To) ?? long.MaxValue);
        if (from > to)
        {
            throw new InputException("'from' is later than 'to'. Swap them.");
        }

        alerts = string.IsNullOrEmpty(Machine) ? alerts : alerts.Where(alert => alert.Machine == Machine);
        alerts = rule is null ? alerts : alerts.Where(alert => alert.Rule == rule);
        alerts = states is null ? alerts : alerts.Where(alert => states.Contains(alert.State));
        alerts = severities is null ? alerts : alerts.Where(alert => severities.Contains(alert.Severity));
        return alerts.Where(alert => alert.StartedAt >= from && alert.StartedAt < to);
    }

    private static Dictionary<string, T[]> ByName<T>()
        where T : struct, Enum =>
        Enum.GetValues<T>().ToDictionary(value => ContractJson.NameOf(value), value => new[] { value });

    private static T? Choice<T>(string what, string? asked, Dictionary<string, T> choices)
        where T : class =>
        string.IsNullOrEmpty(asked)
            ? null
            : choices.GetValueOrDefault(asked)
                ?? throw new InputException(
                    $"There is no {what} '{asked}'. Use one of: {string.Join(", ", choices.Keys)}."
                );

    // An address turns the plus of an offset into a space.
    private static long? Time(string name, string? text) =>
        string.IsNullOrEmpty(text) ? null
        : DateTimeOffset.TryParseExact(
            text.Replace(' ', '+'),
            TimeForms,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var time
        )
            ? time.ToUnixTimeMilliseconds()
        : throw new InputException(
            $"'{name}' must be an ISO time, such as 2026-03-01 or 2026-03-01T06:00:00Z, and not '{text}'."
        );
}
