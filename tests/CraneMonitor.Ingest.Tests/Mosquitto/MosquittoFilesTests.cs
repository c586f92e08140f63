using System.Collections.Concurrent;
using CraneMonitor.Access;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Mosquitto;
using CraneMonitor.Life;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Machines;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using MQTTnet;
using MQTTnet.Protocol;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Mosquitto;

public sealed class MosquittoFilesTests : IDisposable
{
    private const string Tag = "tags: [{ tag: load, to: hoist.load_kg }]";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    [NeedsServer]
    public async Task Mosquitto_lets_each_login_publish_only_where_no_other_machine_is_reached()
    {
        await using var services = await OpenAsync();
        foreach (var id in new[] { "hall-1", "hall-2", "yard-1" })
        {
            await services.GetRequiredService<MachineCatalog>().SaveAsync(id, Yaml, "test", Cancel);
        }

        string[] mappings =
        [
            $"topic: plant/+/data\npreset: flat\nmachine: hall-{{1}}\n{Tag}",
            $"topic: by id/+\npreset: flat\nmachine: '{{1}}'\n{Tag}",
            $"topic: labelled\npreset: telegraf\nmachine: '{{crane}}'\n{Tag}",
            "topic: shared\npreset: flat\ntags: [{ tag: a, to: hoist.load_kg, machine: hall-1 }, { tag: b, to: hoist.load_kg, machine: yard-1 }]",
            "topic: fixed/by/maker\npreset: flat\nmachine: yard-1",
            $"topic: gateways/hall/taken\npreset: flat\nmachine: yard-1\n{Tag}",
            $"topic: spBv1.0/works/DDATA/edge/drive\npreset: sparkplug\nmachine: yard-1\n{Tag}",
            $"topic: spBv1.0/mill/#\npreset: sparkplug\nmachine: hall-2\n{Tag}",
            $"topic: \"two\\ntopic write cranes/#\"\npreset: flat\nmachine: yard-1\n{Tag}",
            $"topic: deep{string.Concat(Enumerable.Repeat("/a", 220))}\npreset: flat\nmachine: yard-1\n{Tag}",
        ];
        foreach (var (index, yaml) in mappings.Index())
        {
            await services.GetRequiredService<MappingCatalog>().SaveAsync(Actor.CommandLine, $"m{index}", yaml, Cancel);
        }

        Dictionary<string, string> passwords = new() { ["own"] = "a:b $ č" };
        foreach (var (name, machines) in new[] { ("hall", "hall-*"), ("dvůr@1", "yard-1, not-yet, %u"), ("all", "*") })
        {
            passwords[name] = await services
                .GetRequiredService<Gateways>()
                .AddAsync(Actor.CommandLine, name, machines, Cancel);
        }

        var files = services.GetRequiredService<MosquittoFiles>();
        await files.UpdateAsync(Cancel);
        await using var broker = new MosquittoServer
        {
            Settings =
                $"max_queued_messages 1000\npassword_file {_folder["logins/passwords"]}\nacl_file {_folder["logins/acl"]}",
        };
        await broker.StartAsync();

        (string Topic, string Logins)[] expected =
        [
            ("cranes/hall-1/hoist", "hall all"),
            ("cranes/yard-1/hoist", "dvůr@1 all"),
            ("cranes/not-yet/hoist", "dvůr@1 all"),
            ("cranes/hall-9/hoist", "all"),
            ("cranes/dvůr@1/hoist", "all"),
            ("plant/1/data", "hall all"),
            ("plant/9/data", "hall all"),
            ("by id/hall-2", "hall all"),
            ("by id/yard-1", "dvůr@1 all"),
            ("labelled", "all"),
            ("shared", "all"),
            ("fixed/by/maker", "dvůr@1 all"),
            ("unmapped", ""),
            ("two", ""),
            ("gateways/dvůr@1/x", "dvůr@1"),
            ("gateways/hall/taken", "dvůr@1 all"),
            ("spBv1.0/new/DBIRTH/hall/drive", "hall"),
            ("spBv1.0/works/NBIRTH/edge", "dvůr@1 all"),
            ("spBv1.0/works/NDEATH/edge", "dvůr@1 all"),
            ("spBv1.0/works/DBIRTH/edge/drive", "dvůr@1 all"),
            ("spBv1.0/works/DDATA/edge/other", ""),
            ("spBv1.0/mill/NDATA/any", "hall all"),
            ("spBv1.0/mill/NDATA/dvůr@1", "hall all"),
            ("spBv1.0/mill/NCMD/any", "own"),
            ("spBv1.0/mill/DCMD/any/drive", ""),
            ("spBv1.0/STATE/cranemonitor", "own"),
            ("cranemonitor/hall-1/lamp", "own"),
        ];
        var allowed = expected.Select(_ => new List<string>()).ToList();
        foreach (var (name, password) in passwords)
        {
            using var client = await ConnectAsync(broker, name, password);
            foreach (var (index, (topic, _)) in expected.Index())
            {
                allowed[index]
                    .AddRange(
                        (
                            await client.PublishStringAsync(
                                topic,
                                "1",
                                MqttQualityOfServiceLevel.AtLeastOnce,
                                retain: true,
                                Cancel
                            )
                        ).IsSuccess
                            ? [name]
                            : []
                    );
            }
        }

        Assert.Equal(expected, expected.Zip(allowed, (row, logins) => (row.Topic, string.Join(' ', logins))));
        Assert.Equal(["m8", "m9"], files.Closed.Select(closed => closed.Mapping));
        Assert.Equal(
            ["cranemonitor/hall-1/lamp", "spBv1.0/STATE/cranemonitor", "spBv1.0/mill/NCMD/any"],
            await RetainedAsync("hall")
        );
        Assert.Equal(["spBv1.0/STATE/cranemonitor"], await RetainedAsync("dvůr@1"));

        async Task<List<string>> RetainedAsync(string name)
        {
            const string Last = "spBv1.0/STATE/last";
            var topics = new ConcurrentQueue<string>();
            using var reader = await ConnectAsync(broker, name, passwords[name]);
            using var own = await ConnectAsync(broker, "own", passwords["own"]);
            reader.ApplicationMessageReceivedAsync += received =>
                Task.Run(() => topics.Enqueue(received.ApplicationMessage.Topic), Cancel);
            await reader.SubscribeAsync("#", cancellationToken: Cancel);
            await own.PublishStringAsync(Last, "1", MqttQualityOfServiceLevel.AtLeastOnce, cancellationToken: Cancel);
            await Eventually.True(() => topics.Contains(Last));
            return [.. topics.Except([Last]).Order(StringComparer.Ordinal)];
        }
    }

    [Fact]
    public async Task Several_processes_end_with_the_same_files_and_then_leave_them_alone()
    {
        await using var first = await OpenAsync();
        await using var second = await OpenAsync();
        await Task.WhenAll(
            new[] { first, second }.Select(
                (services, process) =>
                    Task.Run(
                        async () =>
                        {
                            for (var i = 0; i < 10; i++)
                            {
                                await services
                                    .GetRequiredService<Gateways>()
                                    .AddAsync(Actor.CommandLine, $"g{process}{i}", "*", Cancel);
                                await services.GetRequiredService<MosquittoFiles>().UpdateAsync(Cancel);
                            }
                        },
                        Cancel
                    )
            )
        );
        var written = File.GetLastWriteTimeUtc(_folder["logins/passwords"]);

        await first.GetRequiredService<MosquittoFiles>().UpdateAsync(Cancel);
        await second.GetRequiredService<MosquittoFiles>().UpdateAsync(Cancel);

        Assert.Equal(written, File.GetLastWriteTimeUtc(_folder["logins/passwords"]));
        Assert.Equal(
            21,
            File.ReadLines(_folder["logins/passwords"]).Count(line => line.Contains(":$7$", StringComparison.Ordinal))
        );
        Assert.Equal(
            21,
            File.ReadLines(_folder["logins/acl"]).Count(line => line.StartsWith("user ", StringComparison.Ordinal))
        );
    }

    [Fact]
    public async Task No_gateway_gets_the_name_of_our_own_account()
    {
        await using var services = await OpenAsync();

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            services.GetRequiredService<Gateways>().AddAsync(Actor.CommandLine, "own", "*", Cancel)
        );

        Assert.Contains("own account", refusal.Message);
    }

    [Theory]
    [InlineData("Mqtt:Url=", "Set Mqtt:Url")]
    [InlineData("Mqtt:Password=", "Mqtt:Password")]
    [InlineData("Mqtt:Username=a:b", "letters, digits")]
    public async Task Settings_that_the_files_cannot_hold_are_refused(string setting, string cause) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync<InputException>(() => OpenAsync(setting))).Message);

    private static async Task<IMqttClient> ConnectAsync(MosquittoServer broker, string name, string password)
    {
        var client = new MqttClientFactory().CreateMqttClient();
        var answer = await client.ConnectAsync(
            new MqttClientOptionsBuilder()
                .WithTcpServer("127.0.0.1", broker.Port)
                .WithCredentials(name, password)
                .Build(),
            Cancel
        );
        Assert.Equal(MqttClientConnectResultCode.Success, answer.ResultCode);
        return client;
    }

    private async Task<ServiceProvider> OpenAsync(params string[] settings)
    {
        var configuration = new ConfigurationBuilder()
            .AddCommandLine([
                "Mqtt:Url=mqtt://127.0.0.1:1",
                "Mqtt:Username=own",
                "Mqtt:Password=a:b $ č",
                $"Mqtt:LoginFolder={_folder["logins"]}",
                .. settings,
            ])
            .Build();
        var services = new ServiceCollection()
            .AddStorage(new DataFolder(_folder["data"]), configuration)
            .AddAccess()
            .AddMosquittoLogins(configuration)
            .BuildServiceProvider();
        await services.OpenStorageAsync(Cancel);
        return services;
    }
}
