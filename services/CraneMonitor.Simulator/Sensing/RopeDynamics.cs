using CraneMonitor.Life.Machines;
using CraneMonitor.Simulator.Planning;

namespace CraneMonitor.Simulator.Sensing;

/// <summary>The load as a damped mass on a spring, whose upper end the drive accelerates in steps.</summary>
internal static class RopeDynamics
{
    /// <summary>After this long, the ring has sunk into the sensor's noise.</summary>
    public const long SettleMs = 5000;

    private const double DampingRatio = 0.07;
    private const double SlowestDecayPerSecond = 0.8;

    // A shorter rope is stiffer.
    private const double RiseAtTop = 0.4;

    // An inverter rounds off its ramps, so that only a part of each step sets the rope ringing.
    private const double RoundedShare = 0.65;
    private const double RoundingSeconds = 0.12;

    /// <summary>Of the load, upwards, in m/s².</summary>
    public static double Acceleration(Track track, long time)
    {
        var sum = 0.0;
        for (var index = track.RunAt(time); index >= 0 && time < track.Runs[index].Stop + SettleMs; index--)
        {
            var run = track.Runs[index];
            var elapsed = (time - run.Start) / 1000.0;
            var rounded = track.Axis.Lead.Drive == Drive.Inverter ? RoundedShare : 0;
            sum +=
                run.Peak / run.RampUp * Pulse(track.Axis, run.From, elapsed, run.RampUp, rounded)
                - run.Peak
                    / run.RampDown
                    * Pulse(
                        track.Axis,
                        run.To,
                        elapsed - run.SlowsAfter,
                        run.RampDown,
                        run.EmergencyMs > 0 ? 0 : rounded
                    );
            if (run.Surges > 0 && time > run.Start && time < run.Stop)
            {
                var rate = Math.Tau * run.Surges / run.Seconds;
                sum -= run.Peak * Run.SurgeDepth * rate * Math.Sin(rate * elapsed);
            }
        }

        return sum;
    }

    // The response to a unit acceleration that lasts for a ramp.
    private static double Pulse(Axis axis, double position, double elapsed, double ramp, double rounded)
    {
        var ring = axis.Lead.Ring * (1 + RiseAtTop * position / axis.Span);
        return Step(ring, elapsed, rounded) - Step(ring, elapsed - ramp, rounded);
    }

    private static double Step(double ring, double elapsed, double rounded) =>
        elapsed <= 0 ? 0
        : elapsed * 1000 > SettleMs ? 1
        : 1
            - rounded * Math.Exp(-elapsed / RoundingSeconds)
            - (1 - rounded)
                * Math.Exp(-Math.Max(DampingRatio * ring, SlowestDecayPerSecond) * elapsed)
                * Math.Cos(ring * elapsed);
}
