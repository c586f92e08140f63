using CraneMonitor.Life.Components;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Assessment;

/// <summary>The life document of a log, with no ledger: the pass that the jobs run, assessed as of the log's last sample.</summary>
public sealed class LogAnalysis
{
    private readonly Machine _machine;
    private readonly TimeZoneInfo _zone;
    private readonly DailyPass _pass;
    private readonly Dictionary<Component, List<DayUse>> _days;
    private MachineTotals _dayBefore = new([], []);

    public LogAnalysis(Machine machine, TimeZoneInfo zone)
    {
        (_machine, _zone) = (machine, zone);
        _days = machine.Components.ToDictionary(component => component, _ => new List<DayUse>());
        _pass = new DailyPass(machine, zone, null, (_, day) =>
        {
            foreach (var (component, days) in _days)
            {
                days.Add(UseOn(day, component));
            }

            _dayBefore = day.Totals;
        });
    }

    public void Add(in MotionSample sample) => _pass.Add(sample);

    public LifeDocument Document()
    {
        var open = _pass.OpenDay();
        var totals = open?.Totals ?? _pass.Totals();
        return new LifeAssessor(_machine, totals, totals.LastSample() ?? 0, _zone).Document(component => open is null ? [] : [.. _days[component], UseOn(open, component)]);
    }

    private DayUse UseOn(DayTotals day, Component component) => new(
        day.Day,
        day.Totals.FindComponent(component.Id)!.Measured - (_dayBefore.FindComponent(component.Id)?.Measured ?? 0),
        LifeAssessor.KnownDays(_machine, component, day.Totals) - LifeAssessor.KnownDays(_machine, component, _dayBefore));
}
