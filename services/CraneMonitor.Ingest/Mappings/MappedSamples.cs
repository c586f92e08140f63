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

    public IEnumerable<(MotionSeries Series, Reading Reading)> Series() =>
        _readings.Select(pair =>
        {
            PayloadReader.PutInOrder(pair.Value);
            return (new MotionSeries(pair.Key.Machine, pair.Key.Motion, pair.Value.Samples), pair.Value);
        });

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
    }

    private void Put(string machine, string motion, in Sample sample, long arrivedAt)
    {
        if (sample.Time < PayloadLimits.EarliestTime || sample.Time > arrivedAt + PayloadLimits.AheadMs)
        {
            _problem ??= new(
                QuarantineCause.ImpossibleClock,
                "A value is dated before 2000, or over a day after it arrived. Set the gateway's clock."
            );
            return;
        }

        _readings.TryAdd((machine, motion), new Reading());
        _readings[(machine, motion)].Samples.Add(sample);
    }
}
