using System.Globalization;
using System.Text;
using System.Text.Json;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Telemetry.Influx;

/// <summary>Samples as line protocol, and back from the rows of an InfluxQL answer.</summary>
internal static class InfluxRows
{
    public const string Measurement = "crane";

    /// <summary>A point needs a field, so a sample with no signal has <c>heartbeat</c>.</summary>
    public const string Fields = "load_kg, force_kn, position_m, speed_mps, brake_closed, estop, powered, heartbeat";

    public static string SeriesKey(MotionSeries series) =>
        $"{Measurement},machine={Tag(series.Machine)},motion={Tag(series.Motion)} ";

    public static void AppendLine(StringBuilder lines, string seriesKey, in Sample sample)
    {
        var fieldsStart = lines.Append(seriesKey).Length;
        Append(lines, "load_kg=", sample.LoadKg);
        Append(lines, "force_kn=", sample.ForceKn);
        Append(lines, "position_m=", sample.PositionM);
        Append(lines, "speed_mps=", sample.SpeedMps);
        Append(lines, "brake_closed=", sample.BrakeClosed);
        Append(lines, "estop=", sample.Estop);
        Append(lines, "powered=", sample.Powered);
        Append(lines, "heartbeat=", lines.Length == fieldsStart ? Switch.On : Switch.NotSent);
        lines.Length--;
        lines.Append(CultureInfo.InvariantCulture, $" {sample.Time}\n");
    }

    /// <summary>Reads the result of selecting <see cref="Fields"/>. True if the server cut it short at a row limit of its own.</summary>
    public static bool Read(JsonElement result, List<Sample> samples)
    {
        foreach (var row in Of(result))
        {
            samples.Add(
                new Sample(
                    row[0].GetInt64(),
                    Number(row[1]),
                    Number(row[2]),
                    Number(row[3]),
                    Number(row[4]),
                    State(row[5]),
                    State(row[6]),
                    State(row[7])
                )
            );
        }

        return Series(result) is { } series
            && series.TryGetProperty("partial", out var partial)
            && partial.GetBoolean();
    }

    /// <summary>The rows of a result. The versions differ in what they leave out of an empty one.</summary>
    public static IEnumerable<JsonElement> Of(JsonElement result) =>
        Series(result) is { } series && series.TryGetProperty("values", out var rows) ? rows.EnumerateArray() : [];

    private static JsonElement? Series(JsonElement result) =>
        result.TryGetProperty("series", out var all) && all.GetArrayLength() > 0 ? all[0] : null;

    // Without a suffix every number is a float to InfluxDB, so a field's type never conflicts.
    private static void Append(StringBuilder lines, string field, double value)
    {
        if (!double.IsNaN(value))
        {
            lines.Append(CultureInfo.InvariantCulture, $"{field}{value},");
        }
    }

    private static void Append(StringBuilder lines, string field, Switch value)
    {
        if (value != Switch.NotSent)
        {
            lines.Append(field).Append(value == Switch.On ? "t," : "f,");
        }
    }

    private static double Number(JsonElement cell) =>
        cell.ValueKind == JsonValueKind.Null ? double.NaN : cell.GetDouble();

    private static Switch State(JsonElement cell) =>
        cell.ValueKind == JsonValueKind.Null ? Switch.NotSent
        : cell.GetBoolean() ? Switch.On
        : Switch.Off;

    // Line protocol has no way to write a line break or a last backslash in a tag.
    private static string Tag(string id) =>
        id.Length == 0 || id.Any(c => c == '\\' || char.IsControl(c))
            ? throw new ArgumentException($"'{id}' is not an id.", nameof(id))
            : id.Replace(",", "\\,").Replace("=", "\\=").Replace(" ", "\\ ");
}
