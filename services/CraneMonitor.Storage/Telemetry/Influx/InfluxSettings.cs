using CraneMonitor.Life;

namespace CraneMonitor.Storage.Telemetry.Influx;

/// <summary>The section <c>Influx</c>.</summary>
public sealed class InfluxSettings
{
    /// <summary>Without it, telemetry goes to the embedded store.</summary>
    public string? Url { get; set; }

    /// <summary>The bucket, on 2.x.</summary>
    public string Database { get; set; } = "cranemonitor";

    /// <summary>An API token; on 1.x, <c>user:password</c>.</summary>
    public string? Token { get; set; }

    /// <summary>For 2.x, where the token can see more than one organization or none.</summary>
    public string? Org { get; set; }

    /// <summary>The database's retention period, for a server that cannot be asked for it.</summary>
    public int? RetentionDays
    {
        get;
        set =>
            field = value is null or (>= 1 and <= 36_500)
                ? value
                : throw new InputException(
                    $"Influx:RetentionDays cannot be {value}. Give 1 to 36500, or leave it out if nothing expires."
                );
    }
}
