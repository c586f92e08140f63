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
    private readonly Dictionary<string, RecentUse> _closedDays = [];

    public LogAnalysis(Machine machine, TimeZoneInfo zone) =>
        (_machine, _zone, _pass) = (machine, zone, new DailyPass(machine, zone, null, (_, day) => Close(day)));

    public void Add(in MotionSample sample) => _pass.Add(sample);

    public LifeDocument Document()
    {
        var totals = _pass.Totals();
        return new LifeAssessor(_machine, totals, totals.LastSample() ?? 0, _zone).Document(_closedDays);
    }

    private void Close(DayTotals day)
    {
        foreach (var component in _machine.Components)
        {
            _closedDays[component.Id] = _closedDays
                .GetValueOrDefault(component.Id, RecentUse.None)
                .Then(UseSoFar.Of(_machine, component, day));
        }
    }
}
