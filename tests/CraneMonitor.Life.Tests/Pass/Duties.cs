using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Pass;

/// <summary>Random work for a motion, and the ways in which real telemetry spoils it.</summary>
internal static class Duties
{
    public static List<(double Load, double To, double Speed, double Pause)> Strokes(
        this Random random,
        Motion motion,
        int count = 12
    ) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                    (
                        random.Next(3) == 0 ? 0 : Math.Round(random.Between(0.1, 1) * motion.RatedLoad),
                        Math.Round(random.Between(0, motion.Travel ?? 6), 2),
                        random.Between(0.6, 1) * motion.Speed,
                        random.Next(3, 9) * 1.0
                    )
                ),
        ];

    public static List<Sample> Play(
        this IEnumerable<(double Load, double To, double Speed, double Pause)> strokes,
        long everyMs,
        SignalSet sends = SignalSet.Load | SignalSet.Position | SignalSet.Brake
    ) =>
        strokes
            .Aggregate(new MotionScript(everyMs, sends), (script, stroke) =>
                script.Load(stroke.Load).Wait(stroke.Pause).MoveTo(stroke.To, stroke.Speed)
            )
            .Samples;

    /// <summary>Noise, null markers, spikes, lost signals, silences and switching off.</summary>
    public static List<Sample> Spoiled(this List<Sample> samples, Random random)
    {
        var (delay, deadUntil, dead) = (0L, 0, SignalSet.None);
        return
        [
            .. samples.Select(
                (sample, index) =>
                {
                    delay += random.Next(400) == 0 ? random.Next(200_000, 900_000) : 0;
                    (deadUntil, dead) =
                        random.Next(150) == 0
                            ? (index + random.Next(1, 40), (SignalSet)(1 << random.Next(3)))
                            : (deadUntil, dead);
                    var failed = index < deadUntil ? dead : SignalSet.None;
                    return sample with
                    {
                        Time = sample.Time + delay,
                        LoadKg =
                            failed == SignalSet.Load ? -999.25
                            : random.Next(5) == 0 ? double.NaN
                            : sample.LoadKg + random.Between(-3, 3),
                        PositionM =
                            failed == SignalSet.Position ? 9999.9999
                            : random.Next(5) == 0 ? double.NaN
                            : sample.PositionM + (random.Next(100) == 0 ? 3 : random.Between(-0.001, 0.001)),
                        Estop = random.Next(50) == 0 ? (Switch)random.Next(1, 3) : Switch.NotSent,
                        Powered = random.Next(200) == 0 ? (Switch)random.Next(1, 3) : Switch.NotSent,
                    };
                }
            ),
        ];
    }
}
