using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Measures a signal's noise by its zigzags: three changes in a row that alternate in sign. Real movement and real
/// loading seldom do that, so the meter need not be told of them.
/// </summary>
/// <param name="remembered">About how many zigzags the measure rests on.</param>
internal struct NoiseMeter(int remembered) : ICarried
{
    // For white noise, the least of a zigzag's three changes averages this many standard deviations.
    private const double LeastChangeInDeviations = 0.64;

    // Until a signal has had so many readings, its largest small reversal stands in for the zigzags.
    private const int FirstReadings = 40;

    // A gateway may poll faster than its sensor updates, so only a longer calm says that there is no noise.
    private const long CalmMs = 1000;

    private double _value;
    private long _time;
    private double _change;
    private double _changeBefore;
    private double _mean;
    private double _largest;
    private int _count;
    private int _readings;
    private double _firstGuess;

    /// <summary>The standard deviation.</summary>
    public readonly double Deviation => Math.Max(_mean / LeastChangeInDeviations, _firstGuess);

    /// <summary>The largest change that lately lay in a zigzag.</summary>
    public readonly double LargestChange => _largest;

    /// <summary>It rests on enough zigzags to be more than chance.</summary>
    public readonly bool IsSure => _count >= remembered / 2;

    public void StartFrom(double deviation)
    {
        _mean = deviation * LeastChangeInDeviations;
        _largest = 4 * deviation;
        _count = deviation > 0 ? remembered : 0;
    }

    /// <param name="largest">A zigzag beyond this is no noise.</param>
    public void Add(long time, double value, double largest)
    {
        var change = _time == 0 ? 0 : value - _value;
        if (change == 0 && time - _time < CalmMs)
        {
            return;
        }

        if (change == 0 && _mean > 0)
        {
            Count(0);
        }
        else if (change * _change < 0 && _change * _changeBefore < 0)
        {
            var least = Math.Min(Math.Abs(change), Math.Min(Math.Abs(_change), Math.Abs(_changeBefore)));
            if (least <= largest)
            {
                Count(least);
                _largest = Math.Max(_largest, Math.Abs(_change));
            }
        }

        var isReversal =
            change * _change < 0 && time - _time < CalmMs && Math.Max(Math.Abs(change), Math.Abs(_change)) <= largest;
        _readings = Math.Min(_readings + 1, FirstReadings);
        _firstGuess = isReversal ? Math.Max(_firstGuess, Math.Abs(change) / 2) : _firstGuess;
        _firstGuess = _readings < FirstReadings ? _firstGuess : 0;
        _changeBefore = _change;
        _change = change;
        _value = value;
        _time = time;
    }

    /// <summary>The next value is not to be compared with the last.</summary>
    public void Interrupt()
    {
        _time = 0;
        _change = 0;
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _value);
        state.Carry(ref _time);
        state.Carry(ref _change);
        state.Carry(ref _changeBefore);
        state.Carry(ref _mean);
        state.Carry(ref _largest);
        state.Carry(ref _count);
        state.Carry(ref _readings);
        state.Carry(ref _firstGuess);
    }

    private void Count(double change)
    {
        _largest -= _largest / (8 * remembered);
        _count = Math.Min(_count + 1, remembered);
        _mean += (change - _mean) / _count;
        _mean = _mean < 1e-9 ? 0 : _mean;
    }
}
