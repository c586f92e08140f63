using CraneMonitor.Life.Machines;

namespace CraneMonitor.Alerts.Events;

/// <summary>
/// Large drops of a position in a row, each between two samples. One alone may be a reset encoder, and a few may be
/// inching whose short openings of the brake no sample has caught. Only a slipping load goes on sinking evenly.
/// </summary>
internal sealed class SinkingSteps(Motion motion)
{
    private const double Evenness = 0.3;
    private const int EvenSteps = 10;
    private const int FewestEvenSteps = 6;
    private const long LongerThanInchingMs = 20_000;

    // Inching cannot put an unseen opening into each of several intervals this short.
    private const long ShortIntervalMs = 500;

    // The brake would have to be open for most of each interval.
    private const double FastShare = 0.7;
    private const int FastSteps = 5;

    private int _steps;
    private int _evenSteps;
    private long _evenMs;
    private int _fastSteps;
    private double _lastSpeed;

    /// <summary>Of all the drops in this row, in metres.</summary>
    public double Sum { get; private set; }

    /// <summary>True once the row can only be a slip.</summary>
    /// <param name="mayMissOpenings">The brake is polled too slowly to show every opening.</param>
    public bool Add(double drop, long milliseconds, double noiseBand, bool mayMissOpenings)
    {
        var seconds = Math.Max(1, milliseconds) / 1000.0;
        var speed = drop / seconds;
        var isEven = Math.Abs(speed - _lastSpeed) <= Evenness * speed + noiseBand / 4 / seconds;
        _steps++;
        _evenSteps = isEven ? _evenSteps + 1 : 1;
        _evenMs = isEven ? _evenMs + milliseconds : milliseconds;
        _fastSteps = speed >= FastShare * motion.Speed ? _fastSteps + 1 : 0;
        _lastSpeed = speed;
        Sum += drop;
        if (!mayMissOpenings || speed > motion.MaxSpeed)
        {
            return _steps > 1;
        }

        var outlastsInching = _evenMs >= LongerThanInchingMs || milliseconds <= ShortIntervalMs;
        return _fastSteps >= FastSteps || _evenSteps >= (outlastsInching ? FewestEvenSteps : EvenSteps);
    }

    public void Clear()
    {
        _steps = 0;
        _evenSteps = 0;
        _evenMs = 0;
        _fastSteps = 0;
        _lastSpeed = 0;
        Sum = 0;
    }
}
