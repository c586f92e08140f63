namespace CraneMonitor.Storage;

/// <summary>The folder that holds everything one installation keeps.</summary>
public sealed class DataFolder(string path)
{
    public string Root { get; } = Path.GetFullPath(path);

    /// <summary>Machines, ledger and quarantine. Absent where PostgreSQL is used.</summary>
    public string Database => Path.Combine(Root, "monitor.db");

    /// <summary>Present once the folder has used PostgreSQL.</summary>
    public string PostgresTie => Path.Combine(Root, "postgres.json");

    /// <summary>The embedded files that a move has set aside.</summary>
    public string BeforeMove => Path.Combine(Root, "before-move");

    /// <summary>The embedded telemetry store. Absent where InfluxDB is used.</summary>
    public string Telemetry => Path.Combine(Root, "telemetry.db");

    /// <summary>The embedded store as it was before its last repair.</summary>
    internal string Damaged => Path.Combine(Root, "damaged");

    /// <summary>The keys to webhooks' addresses and secrets. Absent until there is a webhook.</summary>
    internal string WebhookKeys => Path.Combine(Root, "webhook-keys");

    /// <summary>Messages that were acknowledged and are not in the telemetry store yet.</summary>
    public string Inbox => Path.Combine(Root, "inbox.db");

    public string Settings => Path.Combine(Root, "settings.json");

    /// <summary>Present only in the demo's folder.</summary>
    public string SimulatedMark => Path.Combine(Root, "simulated.txt");

    /// <summary>Where machine files are looked for unless another folder is named.</summary>
    public string Machines => Path.Combine(Root, "machines");
}
