using CraneMonitor.Ingest.Messages;

namespace CraneMonitor.Ingest.Tests.Messages;

public class RecentMessagesTests
{
    private readonly RecentMessages _recent = new();

    [Fact]
    public void A_topic_keeps_its_latest_50_and_a_replayed_message_is_not_the_latest()
    {
        _recent.Add(
            Enumerable
                .Range(1, 60)
                .Select(time => On("plant/7", time))
                .Append(On("plant/7", 5))
                .Append(On("cranes/7/hoist", 61))
        );

        Assert.Equal(Enumerable.Range(11, 50), _recent.Of("plant/7").Select(message => (int)message.ArrivedAt));
        Assert.Single(_recent.LatestOfEach());
    }

    [Fact]
    public void The_topic_that_has_been_silent_longest_goes_first()
    {
        _recent.Add(
            Enumerable
                .Range(0, 1000)
                .Select(number => On($"t/{number}", number))
                .Append(On("t/0", 1000))
                .Append(On("new", 1001))
        );

        Assert.Equal((1000, 2, 0), (_recent.LatestOfEach().Count, _recent.Of("t/0").Count, _recent.Of("t/1").Count));
    }

    [Fact]
    public void Large_messages_take_at_most_32_MiB()
    {
        var payload = new byte[4 << 20];

        _recent.Add(Enumerable.Range(0, 40).Select(time => On($"t/{time / 2}", time) with { Payload = payload }));

        Assert.Equal(
            Enumerable.Repeat(1, 8),
            _recent.LatestOfEach().Select(message => _recent.Of(message.Topic).Count)
        );
    }

    private static Message On(string topic, long time) => new(time, topic, "gateway", [1]);
}
