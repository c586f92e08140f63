using CraneMonitor.Life.Assessment;
using MudBlazor;

namespace CraneMonitor.Dashboard.Formatting;

/// <summary>Each status has a word and a shape as well as a colour.</summary>
internal static class StatusLook
{
    public static IReadOnlyList<Status> MostUrgentFirst { get; } = [.. Enum.GetValues<Status>().OrderDescending()];

    public static string Label(this Status status) =>
        status == Status.Ok ? "OK" : Formats.Capital(status.Slug().Replace('-', ' '));

    /// <summary>As in the API and in addresses.</summary>
    public static string Slug(this Status status) => ContractJson.NameOf(status);

    /// <summary>The CSS class that sets the status's colours.</summary>
    public static string Tone(this Status status) => "tone-" + status.Slug();

    public static string Icon(this Status status) =>
        status switch
        {
            Status.Overdue => Icons.Material.Filled.Dangerous,
            Status.ReplaceSoon => Icons.Material.Filled.Warning,
            Status.Watch => Icons.Material.Filled.Visibility,
            Status.Ok => Icons.Material.Filled.CheckCircle,
            _ => Icons.Material.Outlined.HelpOutline,
        };

    public static bool IsSilent(this Freshness freshness) => freshness >= Freshness.Stale;

    /// <summary>The true figure may be higher than the one that is known.</summary>
    public static bool IsLowerBound(this ComponentLife part) =>
        part.Status == Status.Unknown || part.EarlierUse is null || part.Freshness.IsSilent();
}
