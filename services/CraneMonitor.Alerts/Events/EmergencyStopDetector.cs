using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Screening;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Alerts.Events;

internal sealed class EmergencyStopDetector(Motion motion, RuleSetting setting)
    : Detector(Rule.EmergencyStop, motion, setting)
{
    public override void Add(in ScreenedSample sample)
    {
        if (sample.Estop == Switch.On)
        {
            Hold(sample.Time, sample.Time, null);
        }
        else if (sample.Estop == Switch.Off)
        {
            End(sample.Time);
        }
    }
}
