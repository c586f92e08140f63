using CraneMonitor.Alerts.Events;
using CraneMonitor.Alerts.Rules;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator;

namespace CraneMonitor.Alerts.Tests.Trials;

/// <summary>
/// Sound duty with noise, swing and inching, polled at any rate. It must raise no doubt and no alert.
/// </summary>
/// <param name="FalseAlarms">In words. Empty if the rule holds.</param>
internal sealed record SoundTrial(int Seed, string Setup, int Days, long Samples, IReadOnlyList<string> FalseAlarms)
{
    private const double WorkingSecondsADay = 16 * 3600;

    /// <param name="samplesAMotion">
    /// Sets its length, so a slow gateway is followed for longer. It is a day at least.
    /// </param>
    public static SoundTrial Run(int seed, double samplesAMotion)
    {
        var random = new Random(seed);
        var machine = TrialSetup.MachineOf(seed);
        var variations = TrialSetup.VariationsOf(random, TrialSetup.RateOf(random, 20));

        // An emergency stop under load really can pull far more than rated.
        var options = new SimulationOptions
        {
            EmergencyStopsPerWeek = 0,
            Seed = seed,
            OverloadsPerWeek = 0,
            Variations = variations,
        };
        var days = (int)Math.Max(1, samplesAMotion / variations.PollHz!.Value / WorkingSecondsADay);
        var simulation = new MachineSimulation(machine, TimeZoneInfo.Utc, options);

        var analysis = new LogAnalysis(machine, TimeZoneInfo.Utc);
        var watch = new MachineWatch(machine, new RuleBook([]), []);
        List<Episode> episodes = [];
        var one = new Sample[1];
        var count = 0L;
        foreach (var sample in simulation.Samples(TrialSetup.Monday, TrialSetup.Monday.AddDays(days)))
        {
            analysis.Add(sample);
            one[0] = sample.Sample;
            watch.Add(machine.Motions[sample.Motion], one, sample.Sample.Time);
            if (++count % 1000 == 0)
            {
                episodes.AddRange(watch.Drain(sample.Sample.Time));
            }
        }

        episodes.AddRange(watch.Drain(null));
        var alerts = episodes.Select(episode =>
            FormattableString.Invariant(
                $"{episode.Rule.Name} on {episode.Motion.Id} at {episode.Start}, peak {episode.Peak:0}"
            )
        );
        var doubts = analysis
            .Document()
            .Motions.SelectMany(motion =>
                motion
                    .Value.Doubts.Concat(motion.Value.PastDoubts)
                    .Select(doubt =>
                        $"{doubt.Kind} on {motion.Key} at {doubt.From.ToUnixTimeMilliseconds()}: {doubt.Finding}"
                    )
            );
        return new(seed, $"{machine.Id}, {TrialSetup.Describe(variations)}", days, count, [.. doubts, .. alerts]);
    }

    public override string ToString() =>
        $"Seed {Seed}, {Setup}: {FalseAlarms.Count} false alarms. {string.Join("; ", FalseAlarms.Take(2))}";
}
