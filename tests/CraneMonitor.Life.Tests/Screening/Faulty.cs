using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Screening;

/// <summary>Spoils signals, and holds what they give against what the sound ones give.</summary>
internal static class Faulty
{
    public const long Hour = 3_600_000;
    public const long Day = 24 * Hour;

    public static TheoryData<string> Sizes => ["small", "medium", "large"];

    public static List<Sample> Changed(
        this List<Sample> samples,
        Func<Sample, Sample> change,
        int from = 0,
        int to = int.MaxValue
    ) => [.. samples.Select((sample, index) => index >= from && index < to ? change(sample) : sample)];

    public static List<Sample> WithLoads(
        this List<Sample> samples,
        Func<double, double> change,
        int from = 0,
        int to = int.MaxValue
    ) => samples.Changed(sample => sample with { LoadKg = change(sample.LoadKg) }, from, to);

    public static MotionLife Hoist(this LifeDocument life) => life.Motions["hoist"];

    public static DoubtKind[] Doubts(this LifeDocument life) => [.. life.Hoist().Doubts.Select(doubt => doubt.Kind)];

    /// <summary>Of the part that falls shortest: consumed plus estimated, over the truth.</summary>
    public static double LowestShareOf(this LifeDocument life, LifeDocument truth) =>
        truth
            .Components.Where(part => part.Consumed > 0)
            .Min(part => (life.Part(part.Id).Consumed + life.Part(part.Id).Estimated) / part.Consumed);

    /// <summary>Assessed at the last sample, or later.</summary>
    public static LifeDocument With(
        this Machine machine,
        List<Sample> samples,
        ServiceHistory history,
        long laterMs = 0
    )
    {
        var pass = new LifePass(machine, TimeZoneInfo.Utc, null, history);
        samples.ForEach(sample => pass.Add(0, sample));
        var assessor = new LifeAssessor(machine, pass.End(), samples[^1].Time + laterMs, TimeZoneInfo.Utc, history);
        return assessor.Document(new Dictionary<string, RecentUse>());
    }

    public static ServiceHistory Recorded(Work work, long at, string subject = "hoist") =>
        new([new(1, subject, at, work)]);

    public static DateTimeOffset At(long time) => DateTimeOffset.FromUnixTimeMilliseconds(time);
}
