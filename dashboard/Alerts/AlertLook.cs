using CraneMonitor.Alerts.Reading;
using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Alerts;

namespace CraneMonitor.Dashboard.Alerts;

internal static class AlertLook
{
    public const string AdviceOnly = "CraneMonitor advises, and never controls a crane.";

    public static string Words<T>(T value)
        where T : struct, Enum => Formats.Capital(ContractJson.NameOf(value).Replace('-', ' '));

    /// <summary>The status whose colour and shape it borrows.</summary>
    public static Status Look(this Severity severity) =>
        severity switch
        {
            Severity.Critical => Status.Overdue,
            Severity.Warning => Status.ReplaceSoon,
            _ => Status.Watch,
        };

    public static string Href(this AlertView alert) => $"alerts/{alert.Id}";

    public static bool IsOpen(this AlertView alert) =>
        alert.State is AlertState.Unacknowledged or AlertState.Acknowledged or AlertState.Returned;

    public static bool IsUnseen(this AlertView alert) => alert.IsOpen() && alert.AcknowledgedAt is null;

    public static string Place(this AlertView alert) =>
        string.Join(" · ", new[] { alert.MachineName ?? "CraneMonitor", alert.Subject }.OfType<string>());

    public static string Standing(this AlertView alert, Formats show) =>
        alert switch
        {
            { ShelvedUntil: { } until } => $"until {show.Time(until)}",
            { NeedsSignOff: true } => "awaits sign-off",
            { SignedOffBy: { } who } => $"signed off by {who}",
            { AcknowledgedBy: { } who } => $"seen by {who}",
            _ => alert.EndedAt is null ? "its cause lasts" : "its cause has gone",
        };
}
