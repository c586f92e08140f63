using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Screening;

/// <summary>Takes out the signals that a person has marked as wrong for a span of time.</summary>
internal sealed class LeftOutSignals(Motion motion, ServiceHistory history)
{
    private readonly (TimeSpans When, SignalSet Signal)[] _signals =
    [
        .. SignalNames
            .All.Select(name =>
                (When: history.Spans<LeaveOut>(motion.Id, one => one.Signal == name), Signal: SignalNames.Parse([name]))
            )
            .Where(signal => !signal.When.IsEmpty),
    ];

    /// <summary>Gives the signals that are left out at the sample's time, whether or not it carries them.</summary>
    public SignalSet Remove(ref Sample sample)
    {
        var removed = SignalSet.None;
        foreach (var (when, signal) in _signals)
        {
            if (when.Contains(sample.Time))
            {
                sample = Without(sample, signal);
                removed |= signal;
            }
        }

        return removed;
    }

    private static Sample Without(in Sample sample, SignalSet signal) =>
        signal switch
        {
            SignalSet.Load => sample with { LoadKg = double.NaN },
            SignalSet.Force => sample with { ForceKn = double.NaN },
            SignalSet.Position => sample with { PositionM = double.NaN },
            SignalSet.Speed => sample with { SpeedMps = double.NaN },
            SignalSet.Brake => sample with { BrakeClosed = Switch.NotSent },
            SignalSet.Estop => sample with { Estop = Switch.NotSent },
            _ => sample with { Powered = Switch.NotSent },
        };
}
