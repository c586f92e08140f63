using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Signals;

/// <summary>
/// The speed from which a contactor drive is braked. It has no ramp, so that is the speed at which it last ran, though
/// the last samples before the brake closes often show less.
/// </summary>
internal struct RunSpeed : ICarried
{
    // Long enough to average out the position's noise.
    private const double WindowSeconds = 0.5;
    private const double StandingShare = 0.05;

    // With fewer, the run may fill none of its intervals between two samples.
    private const int FewestSteps = 3;

    private double _way;
    private double _seconds;
    private int _steps;

    // Of the last three windows with movement, the newest first.
    private double _first;
    private double _second;
    private double _third;

    public readonly double BeforeStop(double ratedSpeed)
    {
        var measured = _first > 0 ? Math.Max(_first, Math.Max(_second, _third)) : _way / _seconds;
        return _steps >= FewestSteps && measured > 0 ? measured : double.MaxNumber(measured, ratedSpeed);
    }

    public void Add(double speed, double seconds, double ratedSpeed)
    {
        var standing = StandingShare * ratedSpeed;
        if (speed < standing && _seconds == 0)
        {
            return;
        }

        _steps += speed < standing ? 0 : 1;
        _way += speed * seconds;
        _seconds += seconds;
        if (_seconds >= WindowSeconds)
        {
            _third = _second;
            _second = _first;
            _first = _way / _seconds;
            _way = 0;
            _seconds = 0;
        }
    }

    public void Carry(StateCodec state)
    {
        state.Carry(ref _way);
        state.Carry(ref _seconds);
        state.Carry(ref _steps);
        state.Carry(ref _first);
        state.Carry(ref _second);
        state.Carry(ref _third);
    }
}
