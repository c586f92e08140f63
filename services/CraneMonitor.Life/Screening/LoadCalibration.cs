using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Multiplies the load by the factor that a calibration found. Of two that cover a sample, the later stands.
/// </summary>
internal sealed class LoadCalibration(IEnumerable<(long From, long To, double Factor)> corrections)
{
    private readonly (long From, long To, double Factor)[] _corrections = [.. corrections];

    public void Apply(ref Sample sample)
    {
        for (var index = _corrections.Length - 1; index >= 0; index--)
        {
            var (from, to, factor) = _corrections[index];
            if (sample.Time >= from && sample.Time < to)
            {
                sample = sample with
                {
                    LoadKg = Scaled(sample.LoadKg, factor),
                    ForceKn = Scaled(sample.ForceKn, factor),
                };
                return;
            }
        }
    }

    private static double Scaled(double reading, double factor) =>
        NullMarkers.Contains(reading) ? reading : reading * factor;
}
