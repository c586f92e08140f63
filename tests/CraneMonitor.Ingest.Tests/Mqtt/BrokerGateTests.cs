using CraneMonitor.Access;
using CraneMonitor.Ingest.Mqtt;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Protocol;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Mqtt;

public sealed class BrokerGateTests : IAsyncLifetime
{
    private readonly TestPlant _plant = new();
    private readonly List<IMqttClient> _clients = [];
    private string _password;

    public async ValueTask InitializeAsync()
    {
        await _plant.StartAsync();
        _password = await _plant.Get<Gateways>().AddAsync(Actor.CommandLine, "hall", "m*, other", Cancel);
    }

    public async ValueTask DisposeAsync()
    {
        _clients.ForEach(client => client.Dispose());
        await _plant.DisposeAsync();
    }

    [Fact]
    public async Task Only_a_login_with_its_own_password_connects()
    {
        Assert.False((await ConnectAsync(null, null)).IsConnected);
        Assert.False((await ConnectAsync("hall", "wrong")).IsConnected);
        Assert.False((await ConnectAsync("hall", _plant.Password)).IsConnected);
        Assert.True((await ConnectAsync("hall", _password)).IsConnected);
    }

    [Theory]
    [InlineData(MqttProtocolVersion.V311, 1)]
    [InlineData(MqttProtocolVersion.V311, 2)]
    [InlineData(MqttProtocolVersion.V500, 1)]
    [InlineData(MqttProtocolVersion.V500, 2)]
    public async Task A_message_for_another_machine_is_neither_acknowledged_nor_stored(
        MqttProtocolVersion version,
        int qos
    )
    {
        var gateway = await ConnectAsync("hall", _password, version);

        Assert.True(await IsAcceptedAsync(gateway, "cranes/m0/hoist", qos));
        Assert.False(await IsAcceptedAsync(gateway, Topic, qos));

        await _plant.DrainAsync();
        Assert.Empty(await _plant.StoredAsync());
        Assert.Equal(
            [("hall", "m0")],
            (await _plant.Quarantine.ListAsync(cancel: Cancel)).Select(entry => (entry.Sender, entry.Machine))
        );
    }

    [Theory]
    [InlineData("m*,other", "cranes/other/hoist", true)]
    [InlineData("m*,other", "cranes/other-2/hoist", false)]
    [InlineData("m*,other", "cranes/M1/hoist", false)]
    [InlineData("*-7", "cranes/crane-7/hoist", true)]
    [InlineData("*-7", "cranes/crane/hoist-7", false)]
    [InlineData("a.b", "cranes/axb/hoist", false)]
    [InlineData("m*", "plant/m1/hoist", true)]
    [InlineData("*", "plant/m1/hoist", true)]
    public void The_pattern_decides(string machines, string topic, bool allowed) =>
        Assert.Equal(allowed, TopicRule.MayPublish(new Gateway("hall", new MachinePattern(machines)), topic));

    [Fact]
    public async Task A_gateway_can_neither_subscribe_nor_take_over_another_logins_session()
    {
        var first = await ConnectAsync(Login, _plant.Password, id: "plc");
        var second = await ConnectAsync("hall", _password, id: "plc");

        Assert.Equal(
            MqttClientSubscribeResultCode.NotAuthorized,
            Assert.Single((await second.SubscribeAsync("#", cancellationToken: Cancel)).Items).ResultCode
        );
        Assert.True(await IsAcceptedAsync(first, Topic));
    }

    [Fact]
    public async Task Removing_a_gateway_ends_all_its_connections_and_no_other()
    {
        IMqttClient[] removed =
        [
            await ConnectAsync("hall", _password),
            await ConnectAsync("hall", _password, MqttProtocolVersion.V311),
        ];
        var other = await ConnectAsync(Login, _plant.Password);

        await _plant.Get<Gateways>().RemoveAsync(Actor.CommandLine, "hall", Cancel);

        await Eventually.True(() =>
        {
            _plant.Clock.Advance(BrokerGate.WatchPeriod);
            return !removed.Any(client => client.IsConnected);
        });
        Assert.False((await ConnectAsync("hall", _password)).IsConnected);
        Assert.True(await IsAcceptedAsync(other, Topic));
    }

    private static async Task<bool> IsAcceptedAsync(IMqttClient gateway, string topic, int qos = 1)
    {
        try
        {
            return (
                await gateway
                    .PublishStringAsync(
                        topic,
                        LoadMessages(0, 1).Single(),
                        (MqttQualityOfServiceLevel)qos,
                        cancellationToken: Cancel
                    )
                    .WaitAsync(Eventually.Deadline, Cancel)
            ).IsSuccess;
        }
        catch (MqttCommunicationException)
        {
            return false;
        }
    }

    private async Task<IMqttClient> ConnectAsync(
        string name,
        string password,
        MqttProtocolVersion version = MqttProtocolVersion.V500,
        string id = null
    )
    {
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer("127.0.0.1", _plant.Status.MqttPort)
            .WithProtocolVersion(version)
            .WithClientId(id ?? $"client-{_clients.Count}");
        _clients.Add(new MqttClientFactory().CreateMqttClient());
        await _clients[^1]
            .ConnectAsync((name is null ? options : options.WithCredentials(name, password)).Build(), Cancel);
        return _clients[^1];
    }
}
