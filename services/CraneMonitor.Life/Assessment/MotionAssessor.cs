using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Assessment;

/// <summary>A motion's part of the life document.</summary>
internal static class MotionAssessor
{
    public static MotionLife Assess(Machine machine, Observation observation)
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
            (totals.Coverage?.ObservedSeconds ?? 0) / 3600,
            observation.ObservedShare,
            observation.Gaps,
            observation.GapSeconds / 3600,
            sensors.LoadFaults + sensors.PositionFaults + sensors.SpeedFaults,
            sensors.Jumps,
            sensors.AssumedLoadSeconds / 3600,
            [.. Warnings(observation)]
        );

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
        if (observation.Doubt is { } doubt)
        {
            yield return doubt;
        }

        foreach (
            var (signal, name, faults) in new[]
            {
                (SignalSet.Load, "load", sensors.LoadFaults),
                (SignalSet.Position, "position", sensors.PositionFaults),
                (SignalSet.Speed, "speed", sensors.SpeedFaults),
            }
        )
        {
            if (sensors.Failed.HasFlag(signal) || sensors.Frozen.HasFlag(signal))
            {
                yield return $"The {name} sensor has failed: {(sensors.Failed.HasFlag(signal) ? "its readings are impossible" : "its reading does not change though the motion runs")}.";
            }

            if (faults > 0)
            {
                yield return $"{Wording.Count(faults, $"impossible {name} reading was", $"impossible {name} readings were")} set aside.";
            }
        }

        if (sensors.MissesMovement())
        {
            yield return $"The last {sensors.LiftsWithoutRunning} lifts came with no sign of movement. Check the position, speed and brake signals.";
        }

        if (sensors.AssumedLoadSeconds >= 0.5)
        {
            yield return $"{Wording.Duration(sensors.AssumedLoadSeconds)} of running counted at rated load, because the load was not known.";
        }

        if (sensors.BlindDistanceM >= 0.05)
        {
            yield return $"{Wording.Number(sensors.BlindDistanceM)} m counted from running time, because the position was not known.";
        }

        if (sensors.Jumps > 0)
        {
            yield return $"{Wording.Count(sensors.Jumps, "jump in the position was", "jumps in the position were")} counted as movement that the samples missed.";
        }

        if (observation.Gaps > 0)
        {
            yield return $"{Wording.Count(observation.Gaps, "unexplained gap", "unexplained gaps")}, {Wording.Duration(observation.GapSeconds)} in all. Use in that time is estimated.";
        }
    }
}
