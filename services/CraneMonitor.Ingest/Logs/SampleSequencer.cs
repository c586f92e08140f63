using System.Globalization;
using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Logs;

/// <summary>Takes samples in time order, gives each motion's distinct times, and delivers them by time and then by motion.</summary>
internal sealed class SampleSequencer(string name, int motions, Action<MotionSample> deliver)
{
    private const long None = long.MaxValue;

    private readonly SameTimeMerger[] _mergers = [.. Enumerable.Range(0, motions).Select(_ => new SameTimeMerger())];
    private readonly long[] _heldTimes = [.. Enumerable.Repeat(None, motions)];

    // Samples that were moved to a later millisecond wait here for the other motions to catch up.
    private readonly PriorityQueue<MotionSample, (long Time, int Motion)> _waiting = new();
    private long _now = long.MinValue;

    /// <summary>The last stage, after which samples are counted and delivered.</summary>
    public LoneRows LoneRows => field ??= new LoneRows(Deliver);

    public long Count { get; private set; }

    public long First { get; private set; }

    public long Last { get; private set; }

    public long Shifted => _mergers.Sum(merger => merger.Shifted);

    /// <returns>False if the sample is earlier than the one before.</returns>
    public bool TryAdd(in MotionSample next)
    {
        var (motion, time) = (next.Motion, next.Sample.Time);
        if (time < _now)
        {
            return false;
        }

        if (time > _now)
        {
            DeliverBefore(time);
            _now = time;
        }

        if (_mergers[motion].Push(next.Sample, out var completed))
        {
            Wait(motion, completed);
            _heldTimes[motion] = completed.Time + 1;
        }
        else if (_heldTimes[motion] == None)
        {
            _heldTimes[motion] = time;
        }

        return true;
    }

    public void Finish()
    {
        DeliverBefore(None);
        LoneRows.Finish();
    }

    private void DeliverBefore(long time)
    {
        for (var motion = 0; motion < _mergers.Length; motion++)
        {
            if (_heldTimes[motion] < time && _mergers[motion].Flush(out var sample))
            {
                _heldTimes[motion] = None;

                // With none waiting, all that are held have one time.
                if (_waiting.Count == 0)
                {
                    LoneRows.Add(new MotionSample(motion, sample));
                }
                else
                {
                    Wait(motion, sample);
                }
            }
        }

        while (_waiting.TryPeek(out _, out var key) && key.Time < time)
        {
            LoneRows.Add(_waiting.Dequeue());
        }
    }

    private void Wait(int motion, in Sample sample)
    {
        if (sample.Time - _now >= LogLimits.SamplesAtOneTime)
        {
            var when = DateTimeOffset.FromUnixTimeMilliseconds(_now).ToString("u", CultureInfo.InvariantCulture);
            throw new InputException(
                $"{name}: more than {Shown.Count(LogLimits.SamplesAtOneTime)} differing samples have the time {when}. "
                    + "The clock stood still, or the time of day is in another column: give --map ts=DATE+TIME."
            );
        }

        _waiting.Enqueue(new MotionSample(motion, sample), (sample.Time, motion));
    }

    private void Deliver(MotionSample sample)
    {
        Last = sample.Sample.Time;
        First = Count++ == 0 ? Last : First;
        deliver(sample);
    }
}
