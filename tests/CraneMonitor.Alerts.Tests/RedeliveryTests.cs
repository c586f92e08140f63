using CraneMonitor.Alerts.Events;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Alerts.Tests;

/// <summary>
/// Gateways and brokers send messages again, and a process that takes over reads the last ones again.
/// </summary>
public class RedeliveryTests
{
    private const int Overloads = 9;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(6)]
    public async Task Each_overload_is_one_alert_whatever_is_sent_twice(int seed)
    {
        var random = new Random(seed);
        await using var timeline = await Timeline.OfAsync(Examples.Yaml("stacker-1250"));
        var script = timeline.Script(everyMs: 250);
        List<long> takenUp = [];
        for (var overload = 0; overload < Overloads; overload++)
        {
            script.RoundTrips(1, random.Next(200, 1100), random.Next(3, 10), 1.2);
            takenUp.Add(script.Time);
            script.RoundTrips(1, random.Next(1600, 1800), random.Next(3, 10), 1.2);
        }

        timeline.Clock.Advance(TimeSpan.FromHours(1));
        var inbox = WithRepeats(script.Samples, random);
        var watcher = timeline.Another<EventWatcher>();
        for (var next = 0; next < inbox.Count; )
        {
            var batch = inbox.Skip(next).Take(random.Next(1, 400)).ToList();
            var arrivals = batch.ConvertAll(one => new Arrival(new(Timeline.Machine, "hoist", [one]), timeline.Now));
            await watcher.WatchAsync(arrivals, isCaughtUp: true, TestContext.Current.CancellationToken);
            next += batch.Count;
            if (random.Next(4) == 0)
            {
                watcher.Dispose();
                watcher = timeline.Another<EventWatcher>();
                next = Math.Max(0, next - random.Next(40, 200));
            }
        }

        watcher.Dispose();
        var alerts = timeline.Alerts.Where(alert => alert.Rule == "overload");
        Assert.Equal(takenUp, alerts.Select(alert => alert.StartedAt).Order());
    }

    private static List<Sample> WithRepeats(List<Sample> samples, Random random)
    {
        List<Sample> inbox = [];
        foreach (var inFlight in samples.Chunk(8))
        {
            inbox.AddRange(inFlight);
            if (random.Next(10) == 0)
            {
                inbox.AddRange(inFlight);
            }
        }

        return inbox;
    }
}
