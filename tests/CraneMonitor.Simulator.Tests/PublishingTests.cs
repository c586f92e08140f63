using System.Collections.Concurrent;
using System.Text.Json;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Simulator.Publishing;
using Microsoft.Extensions.Time.Testing;
using MQTTnet;
using MQTTnet.Protocol;
using static CraneMonitor.Simulator.Tests.Styles;

namespace CraneMonitor.Simulator.Tests;

[NeedsServer]
public sealed class PublishingTests : IAsyncLifetime
{
    private static readonly DateTimeOffset Start = Monday.AddHours(10);

    private readonly MosquittoServer _server = new();
    private readonly FakeTimeProvider _clock = new(Start);
    private readonly MachineSimulation _stacker = Simulate("stacker-1250");
    private readonly ConcurrentQueue<(string Topic, Sample[] Samples)> _received = [];
    private IMqttClient? _subscriber;

    private static CancellationToken Stop => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync()
    {
        await _server.StartAsync();
        await SubscribeAsync();
    }

    public async ValueTask DisposeAsync()
    {
        _subscriber?.Dispose();
        await _server.DisposeAsync();
    }

    [Fact]
    public async Task The_past_arrives_at_once_in_a_message_for_each_motion_and_second()
    {
        MachineSimulation[] machines = [_stacker, Simulate("inverter")];
        var plant = new PlantSimulator(machines, new Broker(_server.Url), _clock);

        await plant.RunAsync(Start.AddMinutes(-10), Start, Stop);
        await Eventually.True(() => _received.Count == plant.Counts.Messages);

        var expected = machines.SelectMany(machine => Expected(machine, Start.AddMinutes(-10), Start)).ToList();
        Assert.Equal(expected.OrderBy(item => item.Topic), Received().OrderBy(item => item.Topic));
        Assert.Equal(
            new PublishCounts(
                expected.DistinctBy(item => (item.Topic, item.Sample.Time / 1000)).Count(),
                expected.Count,
                0,
                0
            ),
            plant.Counts
        );
    }

    [Fact]
    public async Task Nothing_is_sent_ahead_of_the_clock()
    {
        using var stop = new CancellationTokenSource();
        var plant = new PlantSimulator([_stacker], new Broker(_server.Url), _clock);
        var running = plant.RunAsync(Start.AddMinutes(-1), null, stop.Token);
        var past = _stacker.Samples(Start.AddMinutes(-1), Start).Count();

        await Eventually.True(() => plant.Counts.Samples == past);
        await AdvanceUntil(() => plant.Counts.Samples > past + 50);
        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);
        Assert.InRange(plant.Counts.Samples, past, _stacker.Samples(Start.AddMinutes(-1), _clock.GetUtcNow()).Count());
    }

    [Theory]
    [InlineData(60, false)]
    [InlineData(2, true)]
    public async Task After_an_outage_it_catches_up_on_what_its_buffer_holds(int bufferMinutes, bool loses)
    {
        var (from, until) = (Start.AddMinutes(-1), Start.AddMinutes(10));
        var plant = new PlantSimulator([_stacker], new Broker(_server.Url), _clock)
        {
            Buffer = TimeSpan.FromMinutes(bufferMinutes),
        };
        var running = plant.RunAsync(from, until, Stop);
        await Eventually.True(() => Received().Count == _stacker.Samples(from, Start).Count());

        await _server.StopAsync();
        await AdvanceUntil(() => plant.Counts.Outages == 1);
        _clock.SetUtcNow(until);
        await _server.StartAsync();
        await SubscribeAsync();
        await AdvanceUntil(() => running.IsCompleted);
        await running;

        // The queue of the subscriber's session may repeat a message, as QoS 1 allows.
        await Eventually.True(() => Received().Distinct().Count() == plant.Counts.Samples);
        Assert.Equal(loses, plant.Counts.DroppedSamples > 0);
        Assert.Equal(_stacker.Samples(from, until).Count(), plant.Counts.Samples + plant.Counts.DroppedSamples);
        Assert.Subset(Received().ToHashSet(), Expected(_stacker, until.AddMinutes(-1), until).ToHashSet());
    }

    private static IEnumerable<(string Topic, Sample Sample)> Expected(
        MachineSimulation simulation,
        DateTimeOffset from,
        DateTimeOffset to
    ) =>
        simulation
            .Samples(from, to)
            .Select(item =>
                ($"cranes/{simulation.Machine.Id}/{simulation.Machine.Motions[item.Motion].Id}", item.Sample)
            );

    private static Sample Read(JsonElement json)
    {
        return new(
            json.GetProperty("ts").GetInt64(),
            Number("load_kg"),
            Number("force_kn"),
            Number("position_m"),
            Number("speed_mps"),
            Flag("brake_closed"),
            Flag("estop"),
            Flag("powered")
        );

        double Number(string name) => json.TryGetProperty(name, out var value) ? value.GetDouble() : double.NaN;

        Switch Flag(string name) =>
            !json.TryGetProperty(name, out var value) ? Switch.NotSent
            : value.GetBoolean() ? Switch.On
            : Switch.Off;
    }

    private List<(string Topic, Sample Sample)> Received() =>
        [.. _received.SelectMany(message => message.Samples.Select(sample => (message.Topic, sample)))];

    private Task AdvanceUntil(Func<bool> condition) =>
        Eventually.True(() =>
        {
            _clock.Advance(TimeSpan.FromMilliseconds(500));
            return condition();
        });

    private async Task SubscribeAsync()
    {
        _subscriber?.Dispose();
        _subscriber = new MqttClientFactory().CreateMqttClient();
        _subscriber.ApplicationMessageReceivedAsync += received =>
        {
            // A message at another QoS goes missing, and fails the test.
            if (received.ApplicationMessage is { QualityOfServiceLevel: MqttQualityOfServiceLevel.AtLeastOnce } message)
            {
                _received.Enqueue(
                    (
                        message.Topic,
                        [.. JsonElement.Parse(message.ConvertPayloadToString()).EnumerateArray().Select(Read)]
                    )
                );
            }

            return Task.CompletedTask;
        };
        await _subscriber.ConnectAsync(
            new MqttClientOptionsBuilder()
                .WithTcpServer("127.0.0.1", _server.Port)
                .WithClientId("reader")
                .WithCleanStart(false)
                .WithSessionExpiryInterval(3600)
                .Build(),
            Stop
        );
        await _subscriber.SubscribeAsync("cranes/#", MqttQualityOfServiceLevel.AtLeastOnce, Stop);
    }
}
