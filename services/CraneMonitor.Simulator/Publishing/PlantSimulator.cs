using CraneMonitor.Life;

namespace CraneMonitor.Simulator.Publishing;

/// <param name="Messages">Acknowledged by the broker.</param>
/// <param name="Samples">In those messages.</param>
/// <param name="DroppedSamples">Lost because the broker was away for longer than the buffer holds.</param>
/// <param name="Outages">Times that a gateway lost its connection.</param>
public sealed record PublishCounts(long Messages, long Samples, long DroppedSamples, long Outages);

/// <summary>Publishes the live telemetry of machines over MQTT at QoS 1. Each machine has a gateway with its own connection.</summary>
public sealed class PlantSimulator(IReadOnlyList<MachineSimulation> machines, Broker broker, TimeProvider clock)
{
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(1);

    private long _messages;
    private long _samples;
    private long _dropped;
    private long _outages;

    /// <summary>How much a gateway keeps while the broker is away. Past that, it loses the oldest.</summary>
    public TimeSpan Buffer { get; init; } = TimeSpan.FromHours(1);

    /// <summary>So far. It can be read while the plant runs.</summary>
    public PublishCounts Counts =>
        new(
            Interlocked.Read(ref _messages),
            Interlocked.Read(ref _samples),
            Interlocked.Read(ref _dropped),
            Interlocked.Read(ref _outages)
        );

    /// <summary>
    /// Publishes what lies in the past as fast as the broker takes it, and the rest as the clock reaches it. Ends when all
    /// before <paramref name="until"/> is acknowledged.
    /// </summary>
    /// <exception cref="InputException">A first connection fails, or the broker forbids a topic.</exception>
    /// <exception cref="OperationCanceledException">It was stopped.</exception>
    public async Task RunAsync(DateTimeOffset from, DateTimeOffset? until = null, CancellationToken stop = default)
    {
        if (until < from)
        {
            throw new InputException("The simulation would end before it starts. Give a later end.");
        }

        // The first gateway that fails stops the others, and its error is the one thrown.
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = Math.Max(1, machines.Count),
            CancellationToken = stop,
        };
        await Parallel.ForEachAsync(machines, parallel, (machine, token) =>
            RunGatewayAsync(machine, from, until ?? DateTimeOffset.MaxValue, token)
        );
    }

    private async ValueTask RunGatewayAsync(
        MachineSimulation simulation,
        DateTimeOffset from,
        DateTimeOffset until,
        CancellationToken stop
    )
    {
        await using var link = new BrokerLink(broker);
        if (await link.TryConnectAsync(stop) is { } cause)
        {
            throw new InputException($"Cannot connect to the broker at {broker.Url}. {cause}");
        }

        // The simulation can make any second again, so the buffer needs no memory: only a list of what it would have lost.
        List<(DateTimeOffset From, DateTimeOffset To)> lost = [];
        foreach (var message in Message.Of(simulation.Machine, simulation.Sent(from, until)))
        {
            var due = DateTimeOffset.FromUnixTimeMilliseconds(message.Due);
            await WaitUntilAsync(due < until ? due : until, stop);
            while (!IsLost() && !await link.TryPublishAsync(message, stop))
            {
                lost.RemoveAll(interval => interval.To < due);
                var away = clock.GetUtcNow();
                await ReconnectAsync(link, stop);
                lost.Add((away - Tick, clock.GetUtcNow() - Buffer));
            }

            Count(message, IsLost());

            bool IsLost() => lost.Exists(interval => due > interval.From && due <= interval.To);
        }
    }

    private void Count(Message message, bool dropped)
    {
        Interlocked.Add(ref dropped ? ref _dropped : ref _samples, message.Samples);
        Interlocked.Add(ref _messages, dropped ? 0 : 1);
    }

    private async Task ReconnectAsync(BrokerLink link, CancellationToken stop)
    {
        Interlocked.Increment(ref _outages);
        do
        {
            await Task.Delay(Tick, clock, stop);
        } while (await link.TryConnectAsync(stop) is not null);
    }

    // In short waits, because the wall clock can be set, and a laptop can sleep.
    private async Task WaitUntilAsync(DateTimeOffset time, CancellationToken stop)
    {
        while ((time - clock.GetUtcNow()).TotalMilliseconds is > 0 and var left)
        {
            await Task.Delay(
                TimeSpan.FromMilliseconds(Math.Min(Math.Ceiling(left), Tick.TotalMilliseconds)),
                clock,
                stop
            );
        }
    }
}
