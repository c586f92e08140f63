using System.Globalization;
using System.Text;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Simulator.Publishing;

/// <summary>One motion's samples of one second.</summary>
/// <param name="Due">The end of that second, in epoch milliseconds.</param>
internal sealed record Message(long Due, string Topic, string Payload, int Samples)
{
    private const long PeriodMs = 1000;

    public static IEnumerable<Message> Of(Machine machine, IEnumerable<SentSample> samples)
    {
        using var reader = samples.GetEnumerator();
        var more = reader.MoveNext();
        while (more)
        {
            var due = Grid.Floor(reader.Current.TrueTime, PeriodMs) + PeriodMs;
            List<SentSample> second = [];
            for (; more && reader.Current.TrueTime < due; more = reader.MoveNext())
            {
                second.Add(reader.Current);
            }

            foreach (var motion in second.GroupBy(sample => sample.Motion, sample => sample.Sample))
            {
                yield return new(
                    due,
                    $"cranes/{machine.Id}/{machine.Motions[motion.Key].Id}",
                    $"[{string.Join(',', motion.Select(Json))}]",
                    motion.Count()
                );
            }
        }
    }

    private static string Json(Sample sample)
    {
        var json = new StringBuilder().Append(CultureInfo.InvariantCulture, $"{{\"ts\":{sample.Time}");
        for (var signal = 0; signal < SignalNames.All.Count; signal++)
        {
            if (SignalText.Of(sample, signal) is { } value)
            {
                json.Append(CultureInfo.InvariantCulture, $",\"{SignalNames.All[signal]}\":{value}");
            }
        }

        return json.Append('}').ToString();
    }
}
