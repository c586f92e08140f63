using System.Runtime.CompilerServices;

namespace CraneMonitor.Life.Telemetry;

/// <summary>Numbers that loggers and gateways write for "no reading". Readers pass them on unscaled.</summary>
public static class NullMarkers
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Contains(double value) => value is -999.25 or 9999.9999 or -9999;
}
