using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Tells a zero that lies below the possible loads from a broken wire. Such a cell is alive: it comes back to one
/// steady level between its lifts, and never rests at nothing.
/// </summary>
internal sealed class DeepZero(Motion motion) : ICarried
{
    private const int Returns = 2;
    private const long SteadyMs = 2000;

    private readonly double _band = 0.03 * motion.RatedLoad;
    private double _level;
    private int _returns;
    private bool _hasLifted;

    // The load that the present steady stretch began with.
    private double _steady = double.NaN;
    private long _steadySince;

    public void StartFrom(double zero)
    {
        _level = zero;
        _returns = zero < motion.PossibleLoads.Lowest ? Returns : 0;
    }

    /// <summary>
    /// Takes every load, NaN for a null marker. True for one below the possible that such a zero explains.
    /// </summary>
    public bool Explains(long time, double load)
    {
        if (!(Math.Abs(load - _steady) <= _band))
        {
            _steady = load;
            _steadySince = time;
        }
        else if (time - _steadySince >= SteadyMs)
        {
            NoteSteady();
        }

        return _returns >= Returns
            && load < motion.PossibleLoads.Lowest
            && load >= _level + motion.PossibleLoads.Lowest;
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _level);
        state.Carry(ref _returns);
        state.Carry(ref _hasLifted);
        state.Carry(ref _steady);
        state.Carry(ref _steadySince);
    }

    private void NoteSteady()
    {
        if (_steady >= motion.PossibleLoads.Lowest)
        {
            // Once the zero is believed, a load may well read nothing.
            _returns = Math.Abs(_steady) <= _band && _returns < Returns ? 0 : _returns;
            _hasLifted = Math.Abs(_steady) > _band;
        }
        else if (Math.Abs(_steady - _level) <= 2 * _band)
        {
            _returns = Math.Min(Returns, _returns + (_hasLifted ? 1 : 0));
            _hasLifted = false;
            _level = _steady;
        }
        else if (_steady < _level && _steady >= -motion.RatedLoad)
        {
            _level = _steady;
            _returns = 0;
            _hasLifted = false;
        }
    }
}
