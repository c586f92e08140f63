using CraneMonitor.Alerts.Tests.Trials;

namespace CraneMonitor.Benchmarks;

/// <summary>
/// Counts how often a fault leaves a low figure looking ok, and how often sound duty raises an alarm.
/// </summary>
internal static class TwoRulesBenchmark
{
    private const int Faults = 1000;
    private const int ClockFaults = 120;
    private const double MachineYears = 10;
    private const double SamplesAMotion = 300_000;

    public static Task FaultsAsync()
    {
        var trials = Enumerable.Range(1, Faults).AsParallel().Select(FaultTrial.Run).ToList();
        foreach (
            var trial in trials.Where(trial => trial.Outcome >= FaultOutcome.Invisible).OrderBy(trial => trial.Seed)
        )
        {
            Console.WriteLine(trial);
        }

        Console.WriteLine($"faults: {CountsOf(trials)}");
        return Task.CompletedTask;
    }

    public static async Task ClockFaultsAsync()
    {
        var trials = new ClockTrial[ClockFaults];
        await Parallel.ForAsync(0, ClockFaults, async (at, _) => trials[at] = await ClockTrial.RunAsync(at + 1));
        foreach (var trial in trials.Where(trial => !trial.Holds))
        {
            Console.WriteLine(trial);
        }

        var counts = CountsOf([.. trials.Select(trial => trial.Figures)]);
        var overdue = trials.Count(trial => trial.Overdue.Count > 0);
        Console.WriteLine($"clock-faults: {counts}, overdue by the fault {overdue}");
    }

    public static Task SoundAsync()
    {
        const int Batch = 12;
        List<SoundTrial> trials = [];
        while (trials.Sum(trial => trial.Days) < MachineYears * 365.25)
        {
            var seeds = Enumerable.Range(trials.Count + 1, Batch).AsParallel().AsOrdered();
            var batch = seeds.Select(seed => SoundTrial.Run(seed, SamplesAMotion)).ToList();
            batch.FindAll(trial => trial.FalseAlarms.Count > 0).ForEach(Console.WriteLine);
            trials.AddRange(batch);
        }

        var years = trials.Sum(trial => trial.Days) / 365.25;
        var samples = trials.Sum(trial => trial.Samples) / 1e6;
        var alarms = trials.Sum(trial => trial.FalseAlarms.Count);
        Console.WriteLine(
            $"sound: {alarms} false alarms in {trials.Count} trials, "
                + $"{years:0.0} machine-years and {samples:0} million samples"
        );
        return Task.CompletedTask;
    }

    private static string CountsOf(List<FaultTrial> trials)
    {
        var counts = Enum.GetValues<FaultOutcome>()
            .Select(outcome => $"{outcome} {trials.Count(trial => trial.Outcome == outcome)}");
        return string.Join(", ", counts);
    }
}
