using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Holds a doubtful sample until what follows shows whether it was a blip or a failure, so that a failure counts from
/// its first sample. What leaves still marked as faulty is a failure.
/// </summary>
internal sealed class BlipFilter(Motion motion, RangeScreen range, SampleSink next) : ICarried
{
    private const int LongestSpike = 3;

    private readonly Ring<ScreenedSample> _waiting = new();
    private double _load = double.NaN;
    private double _position = double.NaN;
    private long _positionTime;

    public void Add(ref ScreenedSample sample)
    {
        if (_waiting.Count == 0 && sample.Faulty == SignalSet.None && !Jumps(sample))
        {
            PassOn(ref sample);
            return;
        }

        _waiting.Add(sample);
        Release(sample.Time);
    }

    /// <summary>Passes on the samples that are decided, or that have waited out the fault time.</summary>
    public void Release(long now)
    {
        while (_waiting.Count > 0)
        {
            var deadline = _waiting[0].Time + motion.Rules.FaultMs;
            var isLoadDecided = BridgeBlip(SignalSet.Load, _load, deadline);
            var isPositionDecided = BridgeBlip(SignalSet.Position, _position, deadline);
            var isSpikeDecided = RemoveSpike(deadline);
            if (!(isLoadDecided && isPositionDecided && isSpikeDecided) && now <= deadline)
            {
                return;
            }

            var first = _waiting.TakeFirst();
            PassOn(ref first);
        }
    }

    public void Carry(StateCodec state)
    {
        _waiting.Carry(state);
        state.Carry(ref _load);
        state.Carry(ref _position);
        state.Carry(ref _positionTime);
    }

    private bool Jumps(in ScreenedSample sample) =>
        motion.IsJump(sample.Position - _position, sample.Time - _positionTime, sample.NoiseBand);

    // Clears the first sample's fault if the signal is back in time. False while that is still open.
    private bool BridgeBlip(SignalSet signal, double before, long deadline)
    {
        if (!_waiting[0].IsFaulty(signal) || double.IsNaN(before))
        {
            return true;
        }

        for (var back = 1; back < _waiting.Count && _waiting[back].Time <= deadline; back++)
        {
            var after = signal == SignalSet.Load ? _waiting[back].Load : _waiting[back].Position;
            if (double.IsNaN(after))
            {
                continue;
            }

            for (var index = 0; index < back; index++)
            {
                _waiting[index].Faulty &= ~signal;
            }

            if (signal == SignalSet.Load)
            {
                _waiting[0].Load = Math.Max(before, after);
                _waiting[0].Flags |= SampleFlags.LoadBridged;
            }

            return true;
        }

        return false;
    }

    // Drops positions that jump away and jump straight back. False while that is still open.
    private bool RemoveSpike(long deadline)
    {
        if (!Jumps(_waiting[0]))
        {
            return true;
        }

        var away = _waiting[0];
        var length = 1;
        for (var back = 1; back < _waiting.Count && _waiting[back].Time <= deadline && length <= LongestSpike; back++)
        {
            var sample = _waiting[back];
            if (double.IsNaN(sample.Position))
            {
                continue;
            }

            if (ComesBack(sample, away))
            {
                for (var index = 0; index < back; index++)
                {
                    _waiting[index].Position = double.NaN;
                }

                range.CountPositionFaults(length);
                return true;
            }

            away = sample;
            length++;
        }

        return length > LongestSpike;
    }

    private bool ComesBack(in ScreenedSample sample, in ScreenedSample away) =>
        !Jumps(sample)
        && Math.Abs(sample.Position - away.Position) > motion.ReachIn(sample.Time - away.Time, sample.NoiseBand)
        && Math.Abs(sample.Position - _position) < Math.Abs(away.Position - _position);

    private void PassOn(ref ScreenedSample sample)
    {
        if (!double.IsNaN(sample.Load) || sample.IsFaulty(SignalSet.Load))
        {
            _load = sample.Load;
        }

        if (!double.IsNaN(sample.Position) || sample.IsFaulty(SignalSet.Position))
        {
            _position = sample.Position;
            _positionTime = sample.Time;
        }

        next(ref sample);
    }
}
