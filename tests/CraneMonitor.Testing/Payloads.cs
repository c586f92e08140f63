using System.Globalization;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Testing;

/// <summary>Samples as a gateway or a logger writes them.</summary>
public static class Payloads
{
    public static string Json(Sample sample) =>
        $"{{{string.Join(',', Fields(sample).Where(field => field.Value != "").Select(field => $"\"{field.Name}\":{field.Value}"))}}}";

    public static string Json(IEnumerable<Sample> samples) => $"[{string.Join(',', samples.Select(Json))}]";

    /// <summary>A load event, a brake event and a travel event in place of one full sample.</summary>
    public static IEnumerable<Sample> AsEvents(Sample sample) =>
        [
            new(sample.Time, LoadKg: sample.LoadKg),
            new(sample.Time, BrakeClosed: sample.BrakeClosed, Powered: sample.Powered),
            new(sample.Time, PositionM: sample.PositionM),
        ];

    public static string Csv(IEnumerable<(string Motion, Sample Sample)> rows) =>
        string.Concat(
            rows.Select(row => $"{row.Motion},{string.Join(',', Fields(row.Sample).Select(field => field.Value))}\n")
                .Prepend($"motion,ts,{string.Join(',', SignalNames.All)}\n")
        );

    private static IEnumerable<(string Name, string Value)> Fields(Sample sample) =>
        SignalNames
            .All.Prepend("ts")
            .Zip([
                Text(sample.Time),
                Text(sample.LoadKg),
                Text(sample.ForceKn),
                Text(sample.PositionM),
                Text(sample.SpeedMps),
                Text(sample.BrakeClosed),
                Text(sample.Estop),
                Text(sample.Powered),
            ]);

    private static string Text(double value) => double.IsNaN(value) ? "" : value.ToString(CultureInfo.InvariantCulture);

    private static string Text(Switch value) =>
        value == Switch.NotSent ? ""
        : value == Switch.On ? "true"
        : "false";
}
