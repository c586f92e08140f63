using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace CraneMonitor.Storage.Telemetry.Influx;

/// <summary>Reads how long InfluxDB keeps samples. Zero is for ever, and null that the answer does not say.</summary>
internal static partial class InfluxRetention
{
    /// <summary>From the result of <c>SHOW RETENTION POLICIES</c> on 1.x. Samples go to the default policy.</summary>
    public static TimeSpan? OfPolicies(JsonElement result)
    {
        // The columns are name, duration, shardGroupDuration, replicaN and default.
        var policies = InfluxRows
            .Of(result)
            .Where(row => row[row.GetArrayLength() - 1].ValueKind == JsonValueKind.True);
        var match = Duration().Match(policies.Select(row => row[1].GetString()).FirstOrDefault() ?? "");
        return match.Success ? TimeSpan.FromSeconds((3600 * Part("h")) + (60 * Part("m")) + Part("s")) : null;

        double Part(string unit) =>
            match.Groups[unit].Success ? double.Parse(match.Groups[unit].Value, CultureInfo.InvariantCulture) : 0;
    }

    /// <summary>From the answer of <c>/api/v2/buckets</c> on 2.x.</summary>
    public static TimeSpan? OfBuckets(JsonElement answer)
    {
        if (!answer.TryGetProperty("buckets", out var buckets) || buckets.GetArrayLength() != 1)
        {
            return null;
        }

        var expires = buckets[0].TryGetProperty("retentionRules", out var rules) && rules.GetArrayLength() > 0;
        return TimeSpan.FromSeconds(expires ? rules[0].GetProperty("everySeconds").GetInt64() : 0);
    }

    [GeneratedRegex(@"^((?<h>\d+)h)?((?<m>\d+)m)?(?<s>[\d.]+)s$")]
    private static partial Regex Duration();
}
