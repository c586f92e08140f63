using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Testing;

/// <summary>Writes one motion's samples as a story: take a load, move, wait.</summary>
/// <param name="everyMs">The sampling period. Zero gives a sample only where something changes.</param>
public sealed class MotionScript(
    long everyMs = 100,
    SignalSet sends = SignalSet.Load | SignalSet.Position | SignalSet.Brake,
    long start = MotionScript.Monday
)
{
    /// <summary>2026-01-05 00:00 UTC.</summary>
    public const long Monday = 1_767_571_200_000;

    private readonly List<Sample> _samples = [];
    private double _load;
    private double _position;

    public long Time { get; private set; } = start;

    /// <summary>With a last one at rest.</summary>
    public List<Sample> Samples => [.. _samples, At(Time, _position, 0)];

    public MotionScript Load(double kg)
    {
        _load = kg;
        return this;
    }

    public MotionScript From(double position)
    {
        _position = position;
        return this;
    }

    public MotionScript Wait(double seconds) => Go(_position, (long)Math.Round(seconds * 1000));

    /// <summary>Time passes after one last sample.</summary>
    public MotionScript Silence(double seconds, Switch powered = Switch.NotSent)
    {
        _samples.Add(At(Time, _position, 0) with { Powered = powered });
        Time += (long)Math.Round(seconds * 1000);
        return this;
    }

    public MotionScript MoveTo(double position, double speed) =>
        Go(position, Math.Max(1, (long)Math.Round(Math.Abs(position - _position) / speed * 1000)));

    /// <summary>Up with the load and down empty, with a rest before each stroke.</summary>
    public MotionScript RoundTrips(int count, double kg, double height, double speed, double rest = 3)
    {
        var bottom = _position;
        for (var trip = 0; trip < count; trip++)
        {
            Load(kg).Wait(rest).MoveTo(height, speed).Load(0).Wait(rest).MoveTo(bottom, speed);
        }

        return this;
    }

    private MotionScript Go(double position, long milliseconds)
    {
        for (long passed = 0; passed < milliseconds; passed += everyMs > 0 ? everyMs : milliseconds)
        {
            _samples.Add(
                At(
                    Time + passed,
                    _position + (position - _position) * passed / milliseconds,
                    (position - _position) * 1000 / milliseconds
                )
            );
        }

        (Time, _position) = (Time + milliseconds, position);
        return this;
    }

    private Sample At(long time, double position, double speed) =>
        new(
            time,
            LoadKg: sends.HasFlag(SignalSet.Load) ? _load : double.NaN,
            ForceKn: sends.HasFlag(SignalSet.Force) ? _load : double.NaN,
            PositionM: sends.HasFlag(SignalSet.Position) ? position : double.NaN,
            SpeedMps: sends.HasFlag(SignalSet.Speed) ? speed : double.NaN,
            BrakeClosed: !sends.HasFlag(SignalSet.Brake) ? Switch.NotSent
                : speed == 0 ? Switch.On
                : Switch.Off
        );
}
