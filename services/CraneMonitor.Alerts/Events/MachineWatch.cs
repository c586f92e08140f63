using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Screening;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Alerts;

namespace CraneMonitor.Alerts.Events;

/// <summary>
/// A machine's detectors. Samples older than the newest go to a second set, so a backlog is searched without
/// disturbing the live view.
/// </summary>
internal sealed class MachineWatch
{
    /// <summary>An episode this soon after another is the same event, wavering.</summary>
    public const long SameEventMs = 10_000;

    private readonly DetectorSet _live;
    private readonly long[] _arrivedAt;
    private readonly List<Episode> _found = [];
    private DetectorSet? _backlog;

    // For each motion: a live sample has come since the last one of its backlog.
    private readonly bool[] _isBacklogInterrupted;

    /// <param name="open">Its event alerts whose cause still lasts.</param>
    /// <param name="history">For its calibrations, and the signals that are left out.</param>
    /// <param name="traits">What is known of each motion's sensors already.</param>
    public MachineWatch(
        Machine machine,
        RuleBook rules,
        IEnumerable<Alert> open,
        ServiceHistory? history = null,
        Func<Motion, SensorTraits?>? traits = null
    )
    {
        Machine = machine;
        Rules = rules;
        History = history ?? ServiceHistory.None;
        _live = new DetectorSet(machine, rules, History, traits);
        _arrivedAt = new long[machine.Motions.Count];
        _isBacklogInterrupted = new bool[machine.Motions.Count];
        foreach (var alert in open)
        {
            _live.Find(alert.Subject, alert.Rule)?.Resume(alert.StartedAt, alert.LastAt, alert.Peak);
        }
    }

    public Machine Machine { get; }

    public RuleBook Rules { get; }

    public ServiceHistory History { get; }

    /// <summary>Null if this machine has no motion of that id.</summary>
    public SensorTraits? TraitsOf(Motion motion) =>
        Machine.FindMotion(motion.Id) is { } own ? _live.TraitsOf(own) : null;

    /// <param name="samples">In time order.</param>
    /// <param name="arrivedAt">Null for samples that say nothing about the present.</param>
    public void Add(Motion motion, IReadOnlyList<Sample> samples, long? arrivedAt)
    {
        for (var index = 0; index < samples.Count; index++)
        {
            var sample = samples[index];
            if (arrivedAt is not null)
            {
                ReturnToThePresent(motion, sample.Time, arrivedAt.Value);
            }

            // A load is an overload by the rating of its day.
            var then = Machine.AsOf(sample.Time);
            if (arrivedAt is not null && sample.Time >= _live.NewestOf(motion) && then == Machine)
            {
                _arrivedAt[motion.Index] = arrivedAt.Value;
                _live.Add(motion, sample);
                _isBacklogInterrupted[motion.Index] = true;
                continue;
            }

            if (then.FindMotion(motion.Id) is not { } asThen)
            {
                continue;
            }

            if (_backlog?.Machine != then || !Continues(_backlog.NewestOf(asThen), sample.Time, asThen))
            {
                DrainBacklog();

                // An old log may be from before the cell drifted, so it has to show its own zero.
                _backlog = new DetectorSet(then, Rules, History, arrivedAt is null ? null : TraitsOf);
            }

            if (_isBacklogInterrupted[motion.Index])
            {
                EndEventsAtALeap(_backlog, asThen, sample.Time);
                _isBacklogInterrupted[motion.Index] = false;
            }

            _backlog.Add(asThen, sample);
        }
    }

    /// <summary>What has changed since the last call.</summary>
    /// <param name="now">Null while more messages are waiting, when silence proves nothing.</param>
    public List<Episode> Drain(long? now)
    {
        DrainBacklog();
        foreach (var motion in Machine.Motions)
        {
            if (now is not null && _arrivedAt[motion.Index] > 0)
            {
                _live.Wait(motion, _live.NewestOf(motion) + now.Value - _arrivedAt[motion.Index]);
            }
        }

        _live.Drain(_found);

        // An alert that is still open takes in whatever comes next, so its end must come before the next one's start.
        List<Episode> found = [.. _found.OrderBy(episode => episode.Start)];
        _found.Clear();
        return found;
    }

    private static bool Continues(long newest, long time, Motion motion) =>
        time >= newest && (newest == 0 || time - newest <= motion.Rules.GapMs);

    // Messages that are sent twice come in scraps. Two scraps of two overloads must not make one of them.
    private static void EndEventsAtALeap(DetectorSet backlog, Motion motion, long time)
    {
        var newest = backlog.NewestOf(motion);
        if (newest > 0 && time - newest > SameEventMs)
        {
            backlog.Wait(motion, time);
            backlog.Restart(motion);
        }
    }

    // After a sample from the future, all those that follow it would look like a backlog.
    private void ReturnToThePresent(Motion motion, long time, long arrivedAt)
    {
        var wasAhead = _live.NewestOf(motion) - arrivedAt > motion.Rules.GapMs;
        if (
            wasAhead
            && Math.Abs(time - arrivedAt) <= motion.Rules.GapMs
            && _live.NewestOf(motion) - time > motion.Rules.GapMs
        )
        {
            _live.Restart(motion);
        }
    }

    // Whatever was open in a backlog is over by now.
    private void DrainBacklog()
    {
        if (_backlog is not null)
        {
            List<Episode> episodes = [];
            _backlog.Settle();
            _backlog.Drain(episodes);
            _found.AddRange(episodes.Select(episode => episode with { Lasts = false }));
        }
    }
}
