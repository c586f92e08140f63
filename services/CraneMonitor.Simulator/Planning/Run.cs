namespace CraneMonitor.Simulator.Planning;

/// <summary>One movement from rest to rest, with a trapezoid of speed. Instants are milliseconds, and ramps are seconds.</summary>
/// <param name="Open">The brake opens.</param>
/// <param name="Close">The brake closes: after <paramref name="Stop"/> at a standstill, before it at speed.</param>
/// <param name="Peak">Signed speed between the ramps.</param>
/// <param name="Surges">How often the speed swells and sags, as it does with each half turn of a crank.</param>
/// <param name="EmergencyMs">How long an emergency stop stays pressed from <paramref name="Close"/>.</param>
internal sealed record Run(
    long Open,
    long Start,
    long Stop,
    long Close,
    double From,
    double To,
    double Peak,
    double RampUp,
    double RampDown,
    int Surges,
    long EmergencyMs
)
{
    public const double SurgeDepth = 0.2;

    public long End => Math.Max(Stop, Close + EmergencyMs);

    /// <summary>Seconds from the start until it begins to slow down.</summary>
    public double SlowsAfter => Seconds - RampDown;

    public double Seconds => (Stop - Start) / 1000.0;

    public long UpToSpeed => Start + (long)(1000 * RampUp);

    public long Slows => Start + (long)(1000 * SlowsAfter);

    /// <summary>Of the drive, without the surges.</summary>
    public double AccelerationAt(long time) =>
        time < Start || time >= Stop ? 0
        : time < UpToSpeed ? Peak / RampUp
        : time >= Slows ? -Peak / RampDown
        : 0;

    public Run Delayed(long by) =>
        this with
        {
            Open = Open + by,
            Start = Start + by,
            Stop = Stop + by,
            Close = Close + by,
        };

    public (double Position, double Speed) At(long time)
    {
        if (time <= Start || time >= Stop)
        {
            return (time <= Start ? From : To, 0);
        }

        var (elapsed, pace) = ((time - Start) / 1000.0, 1.0);
        if (Surges > 0)
        {
            // Whole surges bend the clock and leave both ends where they are.
            var rate = Math.Tau * Surges / Seconds;
            (elapsed, pace) = (
                elapsed + SurgeDepth * Math.Sin(rate * elapsed) / rate,
                1 + SurgeDepth * Math.Cos(rate * elapsed)
            );
        }

        var left = Seconds - elapsed;
        return elapsed < RampUp ? (From + Peak * elapsed * elapsed / (2 * RampUp), pace * Peak * elapsed / RampUp)
            : left < RampDown ? (To - Peak * left * left / (2 * RampDown), pace * Peak * left / RampDown)
            : (From + Peak * (elapsed - RampUp / 2), pace * Peak);
    }
}

/// <summary>The static load going smoothly from one share of rated to another.</summary>
internal readonly record struct LoadChange(long Start, long End, double From, double To)
{
    public long Middle => (Start + End) / 2;

    public double At(long time)
    {
        var done = Math.Clamp((time - Start) / (double)(End - Start), 0, 1);
        return From + (To - From) * done * done * (3 - 2 * done);
    }
}
