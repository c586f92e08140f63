using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Alerts;

namespace CraneMonitor.Alerts.Events;

/// <summary>A machine's detectors. Samples older than the newest go to a second set, so a backlog is searched without disturbing the live view.</summary>
internal sealed class MachineWatch
{
    private readonly Detectors _live;
    private readonly long[] _arrivedAt;
    private readonly List<Episode> _found = [];
    private Detectors? _backlog;

    /// <param name="open">Its event alerts whose cause still lasts.</param>
    public MachineWatch(Machine machine, RuleBook rules, IEnumerable<Alert> open)
    {
        (Machine, Rules, _live, _arrivedAt) = (
            machine,
            rules,
            new Detectors(machine, rules),
            new long[machine.Motions.Count]
        );
        foreach (var alert in open)
        {
            Array
                .Find(machine.FindMotion(alert.Subject) is { } motion ? _live.ByMotion[motion.Index] : [], detector =>
                    detector.Rule.Name == alert.Rule
                )
                ?.Resume(alert.StartedAt, alert.LastAt, alert.Peak);
        }
    }

    public Machine Machine { get; }

    public RuleBook Rules { get; }

    /// <param name="samples">In time order.</param>
    /// <param name="arrivedAt">Null for samples that say nothing about the present.</param>
    public void Add(Motion motion, IReadOnlyList<Sample> samples, long? arrivedAt)
    {
        for (var index = 0; index < samples.Count; index++)
        {
            var sample = samples[index];
            if (arrivedAt is not null && sample.Time >= _live.Newest[motion.Index])
            {
                _arrivedAt[motion.Index] = arrivedAt.Value;
                _live.Add(motion, sample);
                continue;
            }

            if (
                _backlog is null
                || sample.Time < _backlog.Newest[motion.Index]
                || (
                    _backlog.Newest[motion.Index] > 0
                    && sample.Time - _backlog.Newest[motion.Index] > motion.Rules.GapMs
                )
            )
            {
                DrainBacklog();
                _backlog = new Detectors(Machine, Rules);
            }

            _backlog.Add(motion, sample);
        }
    }

    /// <summary>What has changed since the last call.</summary>
    /// <param name="now">Null while more messages are waiting, when silence proves nothing.</param>
    public List<Episode> Drain(long? now)
    {
        DrainBacklog();
        foreach (var (motion, detectors) in _live.ByMotion.Index())
        {
            foreach (var detector in detectors)
            {
                if (now is not null && _arrivedAt[motion] > 0)
                {
                    detector.Wait(_live.Newest[motion] + now.Value - _arrivedAt[motion]);
                }

                detector.Drain(_found);
            }
        }

        List<Episode> found = [.. _found];
        _found.Clear();
        return found;
    }

    // Whatever was open in a backlog is over by now.
    private void DrainBacklog()
    {
        if (_backlog is not null)
        {
            List<Episode> episodes = [];
            _backlog.ByMotion.SelectMany(detectors => detectors).ToList().ForEach(detector => detector.Drain(episodes));
            _found.AddRange(episodes.Select(episode => episode with { Lasts = false }));
        }
    }

    private sealed class Detectors
    {
        private readonly LevelDetector[] _levels;

        public Detectors(Machine machine, RuleBook rules)
        {
            ByMotion = [.. machine.Motions.Select(motion => For(machine, motion, rules).ToArray())];
            (_levels, Newest) = (
                [.. ByMotion.SelectMany(detectors => detectors).OfType<LevelDetector>()],
                new long[machine.Motions.Count]
            );
        }

        public Detector[][] ByMotion { get; }

        public long[] Newest { get; }

        public void Add(Motion motion, in Sample sample)
        {
            Newest[motion.Index] = sample.Time;
            foreach (var detector in ByMotion[motion.Index])
            {
                detector.Reach(sample.Time);
                detector.Add(sample);
            }

            foreach (var level in _levels)
            {
                if (level.Other == motion)
                {
                    level.AddOther(sample);
                }
            }
        }

        private static IEnumerable<Detector> For(Machine machine, Motion motion, RuleBook rules)
        {
            (Rule Rule, bool Applies, Func<RuleSetting, Detector> Create)[] all =
            [
                (Rule.Overload, motion.HasLoad, setting => new OverloadDetector(motion, setting)),
                (Rule.ShockLoad, motion.HasLoad, setting => new ShockDetector(motion, setting)),
                (Rule.EmergencyStop, true, setting => new EmergencyStopDetector(motion, setting)),
                (Rule.BrakeSlip, motion.HasLoad, setting => new BrakeSlipDetector(motion, setting)),
                (Rule.OutOfLevel, motion.LevelWith is not null, setting => new LevelDetector(
                    motion,
                    machine.FindMotion(motion.LevelWith!)!,
                    setting
                )),
                (
                    Rule.BufferHit,
                    machine.Components.Any(component => component.IsBuffer && component.GroupId == motion.Id),
                    setting => new BufferHitDetector(motion, setting)
                ),
            ];
            return all.Where(one => one.Applies)
                .Select(one => (one.Create, Setting: rules.For(one.Rule, machine.Id, motion.Id)))
                .Where(one => one.Setting.Enabled)
                .Select(one => one.Create(one.Setting));
        }
    }
}
