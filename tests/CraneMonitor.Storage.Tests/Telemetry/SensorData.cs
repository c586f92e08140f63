using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Tests.Telemetry;

internal static class SensorData
{
    /// <summary>2026-09-21, 14:13:20 UTC.</summary>
    public const long Start = 1_790_000_000_000;

    /// <summary>A hoist that never rests, at 10 Hz with up to 2 ms of jitter: load to 0.1 kg with ±2 kg of noise, position to 1 mm, speed to 1 mm/s.</summary>
    public static Sample[] Hoist(int count)
    {
        var random = new Random(1);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => new Sample(
                    Start + (100L * i) + random.Next(3),
                    LoadKg: Math.Round((i / 600 % 2 * 850) + (4 * (random.NextDouble() - 0.5)), 1),
                    PositionM: Math.Round(5 - (5 * Math.Cos(i / 100.0)), 3),
                    SpeedMps: Math.Round(0.5 * Math.Sin(i / 100.0), 3),
                    BrakeClosed: i % 314 < 5 ? Switch.On : Switch.Off
                )),
        ];
    }

    /// <summary>Tells zero from negative zero, which equality does not.</summary>
    public static (long, long, long, long) Bits(Sample sample) =>
        (
            BitConverter.DoubleToInt64Bits(sample.LoadKg),
            BitConverter.DoubleToInt64Bits(sample.ForceKn),
            BitConverter.DoubleToInt64Bits(sample.PositionM),
            BitConverter.DoubleToInt64Bits(sample.SpeedMps)
        );
}
