using CraneMonitor.Ingest.Payloads;
using CraneMonitor.Ingest.Presets;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Ingest.Mappings;

/// <summary>The samples that one message's tags give under its mappings. It can have both samples and a problem.</summary>
/// <param name="refusal">Why a machine's motion may not be written to, or null.</param>
internal sealed class MappedSamples(Func<string, string, Problem?> refusal)
{
    private readonly Dictionary<(string Machine, string Motion), Reading> _readings = [];
    private readonly Dictionary<(TagRule, string), IReadOnlyList<string>> _sources = [];
    private readonly HashSet<string> _used = [];
    private readonly HashSet<string> _unused = [];
    private readonly HashSet<(string Machine, string Motion, long Time)> _wrongTimes = [];
    private Problem? _problem;

    public string? Machine { get; private set; }

    public int BadValues { get; private set; }

    public Problem? Problem =>
        _problem
        ?? (
            _used.Count == 0 && _unused.Count > 0
                ? new(
                    QuarantineCause.UnmappedTags,
                    $"No mapping takes any of its tags, such as {Payloads.Problem.Quote(_unused.First())}. Assign them, or list them under 'ignore'."
                )
                : null
        );

    public void Add(Mapping mapping, TagMessage message)
    {
        _problem ??= message.Problem is { } unreadable ? new(QuarantineCause.Unreadable, unreadable) : null;
        foreach (var value in message.Values)
        {
            var taken = false;
            foreach (var rule in mapping.RulesFor(value))
            {
                taken = true;
                Take(mapping, rule, value, message);
            }

            (taken || mapping.Ignores(value.Tag) ? _used : _unused).Add(value.Tag);
        }

        if (message.Problem is not null)
        {
            RefuseRest(mapping, message);
        }

        // Stored values that come late, and a message that cannot be read, say nothing about the other motions.
        var alive =
            message.Values.Count == 0 ? message.KeepAlive
            : mapping.OnChange && !message.IsHistorical ? message.Values.Max(value => value.Time)
            : null;
        foreach (
            var rule in alive is null || message.Problem is not null
                ? []
                : mapping.Rules.Where(rule => rule.Where.Count == 0 && message.SpeaksFor(rule.Tag))
        )
        {
            if (mapping.MachineOf(rule, message.Topic, []) is { } machine && refusal(machine, rule.Motion) is null)
            {
                Put(machine, rule.Motion, new Sample(alive!.Value), message.ArrivedAt);
            }
        }
    }

    /// <summary>A motion whose samples were all refused has a series without any.</summary>
    public IEnumerable<(MotionSeries Series, Reading Reading)> Series(long arrivedAt) =>
        _readings.Select(pair =>
        {
            pair.Value.LocateRefusals(arrivedAt);
            PayloadReader.PutInOrder(pair.Value);
            return (new MotionSeries(pair.Key.Machine, pair.Key.Motion, pair.Value.Samples), pair.Value);
        });

    // What could not be read may have been for any of the mapping's motions. Sparkplug is read on past a bad metric.
    private void RefuseRest(Mapping mapping, TagMessage message)
    {
        if (mapping.Preset == Preset.Sparkplug && message.Values.Count > 0)
        {
            return;
        }

        var motions = mapping
            .Rules.Where(rule => message.SpeaksFor(rule.Tag))
            .Select(rule => (Machine: mapping.MachineOf(rule, message.Topic, []), rule.Motion))
            .Distinct();
        foreach (var (machine, motion) in motions)
        {
            if (machine is not null && refusal(machine, motion) is null)
            {
                Machine ??= machine;
                var reading = ReadingOf(machine, motion);
                reading.Refusals.Add(reading.Samples.Count);
            }
        }
    }

    private void Take(Mapping mapping, TagRule rule, TagValue value, TagMessage message)
    {
        var (machine, converted) = (
            mapping.MachineOf(rule, message.Topic, value.Labels) ?? rule.Machine,
            rule.Convert(value.Value)
        );
        Machine ??= machine.Length <= 255 ? machine : null;
        _sources.TryAdd((rule, machine), value.Labels);
        var problem = refusal(machine, rule.Motion)
            ?? (
                !_sources[(rule, machine)].SequenceEqual(value.Labels)
                    ? new(
                        QuarantineCause.UnmappedTags,
                        $"The tag {Payloads.Problem.Quote(value.Tag)} comes from several sources in one message. Tell them apart with 'where'."
                    )
                : converted is double.NaN
                    ? new Problem(
                        QuarantineCause.Unreadable,
                        FormattableString.Invariant(
                            $"The tag {Payloads.Problem.Quote(value.Tag)} has the value {Payloads.Problem.Quote(FormattableString.Invariant($"{value.Value}"))}, which cannot be {rule.Signal}."
                        )
                    )
                : null
            );
        _problem ??= problem;
        if (problem is null)
        {
            BadValues += converted is null ? 1 : 0;
            Put(machine, rule.Motion, rule.ToSample(value.Time, converted), message.ArrivedAt);
        }
        else if (problem.Cause == QuarantineCause.Unreadable)
        {
            Refuse(machine, rule.Motion, value.Time, message.ArrivedAt);
        }
    }

    private void Put(string machine, string motion, in Sample sample, long arrivedAt)
    {
        if (!PayloadLimits.IsPossibleTime(sample.Time, arrivedAt))
        {
            _problem ??= new(
                QuarantineCause.ImpossibleClock,
                "A value is dated before 2000, or over a day after it arrived. Set the gateway's clock."
            );
            Refuse(machine, motion, sample.Time, arrivedAt);
            return;
        }

        ReadingOf(machine, motion).Samples.Add(sample);
    }

    private void Refuse(string machine, string motion, long time, long arrivedAt)
    {
        var reading = ReadingOf(machine, motion);
        if (PayloadLimits.IsPossibleTime(time, arrivedAt))
        {
            reading.Refusals.AddAt(time);
        }
        else if (_wrongTimes.Add((machine, motion, time)))
        {
            reading.Refusals.Add(reading.Samples.Count);
        }
    }

    private Reading ReadingOf(string machine, string motion)
    {
        if (!_readings.TryGetValue((machine, motion), out var reading))
        {
            reading = _readings[(machine, motion)] = new Reading();
        }

        return reading;
    }
}
