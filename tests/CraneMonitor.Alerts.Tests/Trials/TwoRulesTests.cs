namespace CraneMonitor.Alerts.Tests.Trials;

/// <summary>A few seeds of the benchmarks "faults", "clock-faults" and "sound".</summary>
public class TwoRulesTests
{
    public static TheoryData<int> FaultSeeds => [.. Enumerable.Range(1, 12)];

    /// <summary>One for each kind, on four machines.</summary>
    public static TheoryData<int> ClockSeeds => [1, 8, 15, 23];

    public static TheoryData<int> SoundSeeds => [.. Enumerable.Range(1, 6)];

    [Theory]
    [MemberData(nameof(FaultSeeds))]
    public void A_random_fault_never_leaves_a_low_figure_looking_ok(int seed)
    {
        var trial = FaultTrial.Run(seed);

        Assert.True(trial.Outcome != FaultOutcome.SilentUndercount, trial.ToString());
    }

    [Theory]
    [MemberData(nameof(ClockSeeds))]
    public async Task A_wrong_clock_leaves_no_low_figure_looking_ok_and_no_part_overdue(int seed)
    {
        var trial = await ClockTrial.RunAsync(seed);

        Assert.True(trial.Holds, trial.ToString());
    }

    [Theory]
    [MemberData(nameof(SoundSeeds))]
    public void Sound_duty_raises_no_doubt_and_no_alert(int seed)
    {
        var trial = SoundTrial.Run(seed, samplesAMotion: 30_000);

        Assert.True(trial.FalseAlarms.Count == 0, trial.ToString());
    }
}
