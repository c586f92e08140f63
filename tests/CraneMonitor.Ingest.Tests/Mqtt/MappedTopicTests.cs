using CraneMonitor.Access;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Ingest.Sparkplug;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Mqtt;

public class MappedTopicTests
{
    [Theory]
    [InlineData("a/b,a/c", "a/b,a/c")]
    [InlineData("a/b,a/#,a", "a/#")]
    [InlineData("a/+/x,a/b/+", "a/+/+")]
    [InlineData("a/c/y,a/+/x,a/b/+", "a/+/+")]
    [InlineData("a/+,a/b/c", "a/+,a/b/c")]
    [InlineData("#,$SYS/load", "#,$SYS/load")]
    public void Filters_that_overlap_become_one(string wanted, string asked) =>
        Assert.Equal(asked.Split(','), new SubscriptionPlan(wanted.Split(','), []).Filters);

    [Theory]
    [InlineData("spBv1.0/STATE/cranemonitor", false, true)]
    [InlineData("spBv1.0/Hall/NCMD/plc", false, true)]
    [InlineData("spBv1.0/Hall/DCMD/plc/crane", false, true)]
    [InlineData("spBv1.0/Hall/NDEATH/plc", true, false)]
    [InlineData("spBv1.0/Hall/DDATA/plc/crane", true, false)]
    [InlineData("spBv1.0/Hall/+/plc", true, false)]
    [InlineData("spBv1.0/#", true, false)]
    public void A_gateway_reads_what_a_Sparkplug_host_writes_and_no_more(
        string topic,
        bool mayPublish,
        bool maySubscribe
    )
    {
        var gateway = new Gateway("hall", new MachinePattern("*"));

        Assert.Equal(
            (mayPublish, maySubscribe),
            (TopicRule.MayPublish(gateway, topic), TopicRule.MaySubscribe(gateway, topic))
        );
    }

    [Theory]
    [InlineData("5")]
    [InlineData("3.1.1")]
    [NeedsServer]
    public async Task An_outside_broker_sends_each_mapped_message_once_until_its_mapping_goes(string version)
    {
        await using var broker = new MosquittoServer();
        await broker.StartAsync();
        await using var plant = new TestPlant(("Mqtt:Url", broker.Url), ("Mqtt:Version", version));
        await plant.StartAsync();
        await Eventually.True(() => plant.Status.IsReady);
        var (mappings, host) = (plant.Get<MappingCatalog>(), plant.Get<SparkplugHost>());

        // The Sparkplug filter shows when the broker has taken a change.
        await mappings.SaveAsync(
            Actor.CommandLine,
            "hall",
            "topic: [plant/+/x, plant/b/+, spBv1.0/Hall/#]\npreset: sparkplug\n",
            Cancel
        );
        await Eventually.True(() => host.Subscribed.Count == 1);
        await mappings.SaveAsync(Actor.CommandLine, "flat", "topic: [plant/+/x, plant/b/+]\npreset: flat\n", Cancel);
        await mappings.RemoveAsync(Actor.CommandLine, "hall", Cancel);
        await Eventually.True(() => host.Subscribed.Count == 0);

        // Quarantine would take two copies with one time of arrival as one message.
        plant.Clock.AutoAdvanceAmount = TimeSpan.FromMilliseconds(1);
        foreach (var topic in new[] { "plant/b/x", "plant/c/y", "plant/c/x", "spBv1.0/Hall/NDATA/plc" })
        {
            await MosquittoPub.SendAsync(broker.Port, topic, ["{"]);
        }

        await MosquittoPub.SendAsync(broker.Port, Topic, LoadMessages(0, 1));
        await Eventually.True(async () => (await plant.StoredAsync()).Count == 1 && plant.Status.Waiting == 0);
        Assert.Equal(
            ["plant/b/x", "plant/c/x"],
            (await plant.Quarantine.ListAsync(cancel: Cancel)).Select(entry => entry.Topic).Order()
        );
    }
}
