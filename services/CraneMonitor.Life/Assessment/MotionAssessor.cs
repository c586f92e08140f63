using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Assessment;

/// <summary>A motion's part of the life document.</summary>
internal static class MotionAssessor
{
    public static MotionLife Assess(Machine machine, Observation observation, ServiceHistory history)
    {
        var (motion, totals) = (observation.Motion, observation.Totals);
        var sensors = totals.Sensors;
        var knownDays = Observation.KnownDays(machine, totals);
        var dutyGroup =
            motion.HasLoad && knownDays >= Forecast.FewestDays
                ? MechanismGroup.For(totals.FullLoadSeconds / 3600 / knownDays * 365.25)?.Name ?? "above M8"
                : null;
        return new(
            totals.Lifts,
            totals.Starts,
            totals.RunningSeconds / 3600,
            totals.DistanceM,
            totals.EmergencyStops,
            totals.Samples,
            sensors.Seen.HasFlag(SignalSet.Load) ? totals.HighestLoadKg : null,
            motion.HasLoad ? totals.FullLoadSeconds / 3600 : null,
            motion.HasLoad && totals.RunningSeconds > 0 ? totals.FullLoadSeconds / totals.RunningSeconds : null,
            dutyGroup,
            motion.HasLoad ? [.. Enumerable.Range(0, LoadBands.Count).Select(Band)] : [],
            observation.Freshness,
            Instant(totals.Coverage?.First),
            Instant(totals.Coverage?.Last),
            observation.ObservedSeconds / 3600,
            observation.ObservedShare,
            observation.Gaps,
            observation.GapSeconds / 3600,
            sensors.LoadFaults + sensors.PositionFaults + sensors.SpeedFaults,
            sensors.Jumps,
            sensors.AssumedLoadSeconds / 3600,
            [.. Warnings(observation)]
        )
        {
            Doubts = observation.Doubts.Open,
            PastDoubts = observation.Doubts.Past,
            LastCalibrated = Instant(history.About(motion.Id).LastOrDefault(record => record.Work is Calibration)?.At),
        };

        LoadBand Band(int band) =>
            new(
                band / 10.0,
                band == LoadBands.Count - 1 ? null : (band + 1) / 10.0,
                totals.SecondsByLoad[band] / 3600,
                (long)totals.LiftsByLoad[band]
            );
    }

    public static DateTimeOffset? Instant(long? time) =>
        time is null ? null : DateTimeOffset.FromUnixTimeMilliseconds(time.Value);

    private static IEnumerable<string> Warnings(Observation observation)
    {
        var sensors = observation.Totals.Sensors;
        if (observation.Staleness is { } staleness)
        {
            yield return staleness;
        }

        foreach (var doubt in observation.Doubts.Open)
        {
            yield return $"{doubt.Finding} {doubt.Cause} {doubt.Check}";
        }

        (string Name, long Count)[] faults =
        [
            ("load", sensors.LoadFaults),
            ("position", sensors.PositionFaults),
            ("speed", sensors.SpeedFaults),
        ];
        foreach (var (name, count) in faults.Where(fault => fault.Count > 0))
        {
            var readings = Wording.Count(count, $"impossible {name} reading was", $"impossible {name} readings were");
            yield return $"{readings} set aside.";
        }

        if (sensors.AssumedLoadSeconds >= 0.5)
        {
            var running = Wording.Duration(sensors.AssumedLoadSeconds);
            yield return $"{running} of running counted at rated load, because the load was not known.";
        }

        if (sensors.BlindDistanceM >= 0.05)
        {
            var metres = Wording.Number(sensors.BlindDistanceM);
            yield return $"{metres} m counted from running time, because the position was not known.";
        }

        if (sensors.Jumps > 0)
        {
            var jumps = Wording.Count(sensors.Jumps, "jump in the position was", "jumps in the position were");
            yield return $"{jumps} counted as movement that the samples missed.";
        }

        if (observation.Gaps > 0)
        {
            var gaps = Wording.Count(observation.Gaps, "unexplained gap", "unexplained gaps");
            yield return $"{gaps}, {Wording.Duration(observation.GapSeconds)} in all. Use in that time is estimated.";
        }
    }
}
