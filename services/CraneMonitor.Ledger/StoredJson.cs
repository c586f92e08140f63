using System.Text.Json;

namespace CraneMonitor.Ledger;

/// <summary>The JSON columns of the ledger. Property names are the stored format, so a rename needs a migration.</summary>
internal static class StoredJson
{
    public static string Write<T>(T value) => JsonSerializer.Serialize(value);

    public static T? Read<T>(string? json)
        where T : class => json is null ? null : JsonSerializer.Deserialize<T>(json);
}
