using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Screening;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Alerts.Events;

/// <summary>
/// The detectors of all a machine's motions, each behind the signal chain that the ledger also reads.
/// </summary>
internal sealed class DetectorSet
{
    private readonly Machine _machine;
    private readonly RuleBook _rules;
    private readonly ServiceHistory _history;
    private readonly SignalChain[] _chains;
    private readonly Detector[][] _byMotion;
    private readonly long[] _newest;
    private readonly List<Episode> _ended = [];
    private LevelDetector[] _levels = [];

    public DetectorSet(Machine machine, RuleBook rules, ServiceHistory history, Func<Motion, SensorTraits?>? traits)
    {
        _machine = machine;
        _rules = rules;
        _history = history.Under(machine);
        _byMotion = [.. machine.Motions.Select(_ => Array.Empty<Detector>())];
        _newest = new long[machine.Motions.Count];
        _chains = new SignalChain[machine.Motions.Count];
        foreach (var motion in machine.Motions)
        {
            Start(motion, traits?.Invoke(motion) ?? SensorTraits.None);
        }
    }

    public Machine Machine => _machine;

    /// <summary>The time of the motion's latest sample, or zero.</summary>
    public long NewestOf(Motion motion) => _newest[motion.Index];

    public SensorTraits TraitsOf(Motion motion) => _chains[motion.Index].Traits;

    public Detector? Find(string motion, string rule) =>
        _machine.FindMotion(motion) is { } known
            ? Array.Find(_byMotion[known.Index], detector => detector.Rule.Name == rule)
            : null;

    public void Add(Motion motion, in Sample sample)
    {
        _newest[motion.Index] = sample.Time;
        _chains[motion.Index].Add(sample);
    }

    /// <summary>Ends what is open for a motion, and lets its samples begin again at any time.</summary>
    public void Restart(Motion motion)
    {
        _chains[motion.Index].Settle();
        foreach (var detector in _byMotion[motion.Index])
        {
            detector.EndAtLastSample();
            detector.Drain(_ended);
        }

        Start(motion, TraitsOf(motion));
    }

    /// <summary>No sample has come, and it is now this time by the gateway's clock.</summary>
    public void Wait(Motion motion, long time)
    {
        _chains[motion.Index].Wait(time);
        Array.ForEach(_byMotion[motion.Index], detector => detector.Wait(time));
    }

    /// <summary>Lets the detectors see the samples that the chains hold back.</summary>
    public void Settle() => Array.ForEach(_chains, chain => chain.Settle());

    public void Drain(List<Episode> episodes)
    {
        episodes.AddRange(_ended);
        _ended.Clear();
        foreach (var detector in _byMotion.SelectMany(detectors => detectors))
        {
            detector.Drain(episodes);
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

    private void Start(Motion motion, SensorTraits traits)
    {
        _newest[motion.Index] = 0;
        _byMotion[motion.Index] = [.. For(_machine, motion, _rules)];
        _levels = [.. _byMotion.SelectMany(detectors => detectors).OfType<LevelDetector>()];
        _chains[motion.Index] = new SignalChain(motion, _history, (ref sample) => Detect(motion, sample));
        _chains[motion.Index].StartFrom(traits);
    }

    private void Detect(Motion motion, in ScreenedSample sample)
    {
        foreach (var detector in _byMotion[motion.Index])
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
}
