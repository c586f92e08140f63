using System.Globalization;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Simulator;

/// <summary>A signal's value as both JSON and CSV write it.</summary>
internal static class SignalText
{
    /// <param name="signal">Index into <see cref="SignalNames.All"/>.</param>
    /// <returns>Null if it was not sent.</returns>
    public static string? Of(in Sample sample, int signal) =>
        (SignalSet)(1 << signal) switch
        {
            SignalSet.Load => Of(sample.LoadKg),
            SignalSet.Force => Of(sample.ForceKn),
            SignalSet.Position => Of(sample.PositionM),
            SignalSet.Speed => Of(sample.SpeedMps),
            SignalSet.Brake => Of(sample.BrakeClosed),
            SignalSet.Estop => Of(sample.Estop),
            SignalSet.Powered => Of(sample.Powered),
            _ => null,
        };

    private static string? Of(double value) =>
        double.IsNaN(value) ? null : value.ToString(CultureInfo.InvariantCulture);

    private static string? Of(Switch value) =>
        value switch
        {
            Switch.On => "true",
            Switch.Off => "false",
            _ => null,
        };
}
