using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Screening;

namespace CraneMonitor.Alerts.Events;

/// <summary>A stretch of samples in which a rule's cause was there.</summary>
/// <param name="Last">Its end, or while it lasts, the latest sample.</param>
/// <param name="Peak">In the unit of the rule's threshold.</param>
internal sealed record Episode(Rule Rule, Motion Motion, long Start, long Last, bool Lasts, double? Peak);

/// <summary>Watches one motion's samples, in time order, for one rule.</summary>
internal abstract class Detector(Rule rule, Motion motion, RuleSetting setting)
{
    private readonly List<Episode> _ended = [];
    private long _start;
    private long _last;
    private double? _peak;
    private bool _changed;
    private (long Start, long Last, double? Peak)? _resumed;

    public Rule Rule => rule;

    protected Motion Motion => motion;

    protected RuleSetting Setting => setting;

    protected bool IsOpen { get; private set; }

    public abstract void Add(in ScreenedSample sample);

    /// <summary>No sample has come, and it is now this time by the gateway's clock.</summary>
    public virtual void Wait(long time) { }

    /// <summary>Takes up an episode that was open when the process last stopped, so that its end is noticed.</summary>
    public void Resume(long start, long last, double? peak) => _resumed = (start, last, peak);

    /// <summary>
    /// Call it before each sample. Samples from before a resumed episode may come again, and belong to earlier ones.
    /// </summary>
    public void Reach(long time)
    {
        if (_resumed is var (start, last, peak) && time >= start)
        {
            End(_last);
            (IsOpen, _start, _last, _peak, _resumed) = (true, start, last, peak, null);
        }
    }

    public void EndAtLastSample() => End(_last);

    /// <summary>Hands over the episodes that have begun, got worse or ended since the last call.</summary>
    public void Drain(List<Episode> episodes)
    {
        episodes.AddRange(_ended);
        _ended.Clear();
        if (IsOpen && _changed)
        {
            episodes.Add(new(rule, motion, _start, _last, true, _peak));
        }

        _changed = false;
    }

    protected void Hold(long start, long time, double? value)
    {
        _changed |= !IsOpen || value > _peak;
        (_start, _last, _peak, IsOpen) = IsOpen
            ? (_start, Math.Max(_last, time), value > _peak ? value : _peak, true)
            : (start, time, value, true);
    }

    protected void End(long time)
    {
        // After a restart, samples from before the resumed episode's last may come again.
        if (IsOpen && time >= _last)
        {
            _ended.Add(new(rule, motion, _start, time, false, _peak));
            IsOpen = false;
        }
    }
}
