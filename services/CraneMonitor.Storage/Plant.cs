using CraneMonitor.Life;

namespace CraneMonitor.Storage;

public enum UnitSystem
{
    Metric,
    Us,
}

/// <summary>The section <c>Plant</c>.</summary>
internal sealed class PlantSettings
{
    public string? Name { get; set; }

    /// <summary>Such as Europe/Prague. Days, working hours and shown times go by it. The computer's own unless given.</summary>
    public string? Zone { get; set; }

    /// <summary>metric or us: what the dashboard shows until a browser chooses for itself.</summary>
    public string Units { get; set; } = "metric";
}

/// <summary>What holds for the whole installation.</summary>
/// <param name="IsSimulated">The data folder belongs to the demo.</param>
public sealed record Plant(string? Name, TimeZoneInfo Zone, bool IsSimulated, UnitSystem Units = UnitSystem.Metric)
{
    internal static Plant Of(PlantSettings settings, DataFolder folder) =>
        new(
            settings.Name,
            string.IsNullOrWhiteSpace(settings.Zone) ? TimeZoneInfo.Local
                : TimeZoneInfo.TryFindSystemTimeZoneById(settings.Zone.Trim(), out var zone) ? zone
                : throw new InputException(
                    $"Plant:Zone '{settings.Zone}' is not a time zone. Give a name such as Europe/Prague."
                ),
            File.Exists(folder.SimulatedMark),
            UnitsNamed(settings.Units)
                ?? throw new InputException(
                    $"Plant:Units '{settings.Units}' is not a system of units. Give metric or us."
                )
        );

    public static UnitSystem? UnitsNamed(string? name) =>
        name?.Trim().ToLowerInvariant() switch
        {
            "metric" => UnitSystem.Metric,
            "us" => UnitSystem.Us,
            _ => null,
        };
}
