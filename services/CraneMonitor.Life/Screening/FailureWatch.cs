using System.Runtime.CompilerServices;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>
/// Keeps a doubt for each sensor whose readings are impossible. One that fails again and again stays in doubt between
/// its failures, until it has been sound for some runs.
/// </summary>
internal sealed class FailureWatch(RangeScreen range, RunSense runs, DoubtLog doubts) : ICarried
{
    private const int SoundRuns = 10;
    private const int FailuresOfALooseContact = 3;

    private Sensor _load;
    private Sensor _position;
    private Sensor _speed;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Watch(in ScreenedSample sample)
    {
        Watch(ref _load, SignalSet.Load, DoubtKind.LoadImpossible, sample, sample.Load);
        Watch(ref _position, SignalSet.Position, DoubtKind.PositionImpossible, sample, sample.Position);
        Watch(ref _speed, SignalSet.Speed, DoubtKind.SpeedImpossible, sample, sample.Speed);
    }

    public void Carry(StateCodec state)
    {
        _load.Carry(state);
        _position.Carry(state);
        _speed.Carry(state);
    }

    private void Watch(ref Sensor sensor, SignalSet signal, DoubtKind kind, in ScreenedSample sample, double value)
    {
        if (sample.IsFaulty(signal & ~sample.LeftOut))
        {
            NoteFailure(ref sensor, signal, kind, sample.Time);
        }
        else if (doubts.Lasts(kind) && (!double.IsNaN(value) || sample.IsFaulty(signal)))
        {
            sensor.HasFailed = false;
            if (sensor.Failures < FailuresOfALooseContact || runs.Count - sensor.RunsAtFailure >= SoundRuns)
            {
                doubts.End(kind, sample.Time);
            }
        }
    }

    private void NoteFailure(ref Sensor sensor, SignalSet signal, DoubtKind kind, long time)
    {
        if (!sensor.HasFailed)
        {
            sensor.Failures = runs.Count - sensor.RunsAtFailure < SoundRuns ? sensor.Failures + 1 : 1;
        }

        sensor.HasFailed = true;
        sensor.RunsAtFailure = runs.Count;
        doubts.Raise(kind, time, time, range.LastImpossible(signal));
    }

    private struct Sensor
    {
        public bool HasFailed;
        public long Failures;
        public long RunsAtFailure;

        public void Carry(StateCodec state)
        {
            state.Carry(ref HasFailed);
            state.Carry(ref Failures);
            state.Carry(ref RunsAtFailure);
        }
    }
}
