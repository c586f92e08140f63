using System.Globalization;
using System.Text;
using System.Text.Json;
using CraneMonitor.Access;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ingest.Tests.Presets;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Mappings;

public sealed class MappedIngestTests : IAsyncLifetime
{
    private const string LoadOfEachCrane =
        "topic: plant/+\npreset: flat\nmachine: '{1}'\ntags:\n  - { tag: L, to: hoist.load_kg }\nignore: [Temp*]\n";

    private readonly TestPlant _plant = new();

    // Five lifts of rising load, each 2 m up and down again, at 1 Hz.
    private static readonly List<Sample> Duty =
    [
        .. Enumerable
            .Range(0, 250)
            .Select(second => new Sample(
                Start + second * 1000,
                LoadKg: second % 50 is >= 5 and < 45 ? 500 + second / 50 * 250 : 0,
                PositionM: Math.Max(0, 16 - Math.Abs(second % 50 - 25)) / 8.0,
                BrakeClosed: second % 50 is >= 9 and < 42 ? Switch.Off : Switch.On
            )),
    ];

    [Fact]
    public async Task One_duty_gives_the_same_ledger_through_every_preset()
    {
        foreach (var preset in Ingest.Presets.Preset.Names)
        {
            var (topic, prefix) = (
                preset == "sparkplug" ? "spBv1.0/g/+/n" : $"plant/{preset}",
                preset == "telegraf" ? "m." : ""
            );
            var tags =
                preset == "advantech-wise"
                    ? "[{ tag: ai1, to: hoist.load_kg, at_4ma: 0, at_20ma: 1600 }, { tag: ai2, to: hoist.position_m, at_4ma: 0, at_20ma: 16 }, { tag: di1, to: hoist.brake_closed, invert: true }]"
                    : $"[{{ tag: {prefix}L, to: hoist.load_kg }}, {{ tag: {prefix}P, to: hoist.position_m }}, {{ tag: {prefix}W, to: hoist.brake_closed, bit: 3 }}]";
            await _plant.Get<MachineCatalog>().SaveAsync(preset, Yaml, "test", Cancel);
            await SaveAsync(
                preset,
                $"topic: {topic}\npreset: {preset}\nmachine: {preset}\ntags: {tags}\n{(preset == "custom" ? "paths: { fields: d, time: at }" : "")}"
            );
            await (
                preset == "sparkplug"
                    ? Task.WhenAll(
                        Duty.Select(
                            (sample, index) =>
                                _plant
                                    .Get<Inbox>()
                                    .AppendAsync(
                                        new Message(
                                            Start,
                                            $"spBv1.0/g/{(index == 0 ? "NBIRTH" : "NDATA")}/n",
                                            Login,
                                            AsSparkplug(sample, index == 0)
                                        )
                                    )
                        )
                    )
                    : _plant.PublishAsync(
                        topic,
                        Duty.Select(sample => JsonSerializer.Serialize(AsJson(preset, sample)))
                    )
            );
        }

        await _plant.DrainAsync();

        Assert.Empty(await _plant.Quarantine.ListAsync(cancel: Cancel));
        Assert.Equal(5, Pass(Duty).Totals().Motions[0].Lifts);
        foreach (var preset in Ingest.Presets.Preset.Names)
        {
            var stored = await _plant.StoredAsync(preset);
            Assert.Equal(Duty, stored);
            Assert.Equal(Pass(Duty).Save(), Pass(stored).Save());
        }
    }

    [Fact]
    public async Task What_came_before_its_mapping_is_stored_by_a_replay_as_of_its_arrival()
    {
        await _plant.PublishAsync("plant/crane", """{"L":700}""", """{"Temp1":20}""", """{"Other":1}""");
        await _plant.DrainAsync();
        _plant.Clock.Advance(TimeSpan.FromHours(1));
        await SaveAsync("hall", LoadOfEachCrane);

        Assert.Equal(new ReplayResult(2, 1), await _plant.Quarantine.ReplayAsync("test", cancel: Cancel));
        Assert.Equal([new Sample(Start, LoadKg: 700)], await _plant.StoredAsync());
        Assert.Equal(
            QuarantineCause.UnmappedTags,
            Assert.Single(await _plant.Quarantine.ListAsync(cancel: Cancel)).Cause
        );
    }

    [Fact]
    [NeedsServer]
    public async Task A_login_writes_through_a_mapping_only_to_its_own_machines()
    {
        var password = await _plant.Get<Gateways>().AddAsync(Actor.CommandLine, "yard", "yard-*", Cancel);
        await _plant.Get<MachineCatalog>().SaveAsync("yard-1", Yaml, "test", Cancel);
        await SaveAsync("hall", LoadOfEachCrane);
        foreach (var topic in new[] { "plant/crane", "plant/yard-1" })
        {
            await MosquittoPub.SendAsync(
                _plant.Status.MqttPort.Value,
                topic,
                ["""{"L":700}"""],
                "-u",
                "yard",
                "-P",
                password
            );
        }

        await _plant.DrainAsync();

        Assert.Empty(await _plant.StoredAsync());
        Assert.Equal([new Sample(Start, LoadKg: 700)], await _plant.StoredAsync("yard-1"));
        Assert.Equal(QuarantineCause.Forbidden, Assert.Single(await _plant.Quarantine.ListAsync(cancel: Cancel)).Cause);
    }

    [Fact]
    public async Task A_bad_value_is_counted_and_is_not_a_load_of_zero()
    {
        await SaveAsync(
            "hall",
            "topic: plant/k\npreset: kepware\nmachine: crane\ntags: [{ tag: L, to: hoist.load_kg }]"
        );
        await _plant.PublishAsync("plant/k", """{"values":[{"id":"L","v":0,"q":false}]}""");
        await _plant.DrainAsync();

        Assert.Equal(1, _plant.Get<MappingCatalog>().BadValues["crane"]);
        Assert.True(NullMarkers.Contains(Assert.Single(await _plant.StoredAsync()).LoadKg));
    }

    [Fact]
    public async Task A_file_is_in_force_from_the_start_and_a_birth_outlasts_a_restart()
    {
        await _plant.StopAsync();
        Directory.CreateDirectory(_plant.Folder["mappings"]);
        await File.WriteAllTextAsync(
            _plant.Folder["mappings/edge.yaml"],
            "topic: spBv1.0/g/+/n\r\npreset: sparkplug\r\nmachine: crane\r\ntags: [{ tag: L, to: hoist.load_kg }]",
            Encoding.Unicode,
            Cancel
        );
        foreach (var (kind, sample) in new[] { ("NBIRTH", Duty[5]), ("NDATA", Duty[55]) })
        {
            await _plant.StartAsync();
            await _plant
                .Get<Inbox>()
                .AppendAsync(new Message(Start, $"spBv1.0/g/{kind}/n", Login, AsSparkplug(sample, kind == "NBIRTH")));
            await _plant.DrainAsync();
            await _plant.StopAsync();
        }

        await _plant.StartAsync();
        Assert.Equal([500, 750], (await _plant.StoredAsync()).Select(sample => sample.LoadKg));
    }

    [Fact]
    public async Task A_sparkplug_device_does_not_keep_another_devices_motion_alive()
    {
        await _plant.Get<MachineCatalog>().SaveAsync("other", Yaml, "test", Cancel);
        await SaveAsync(
            "edge",
            "topic: spBv1.0/g/+/n/#\npreset: sparkplug\ntags: [{ tag: L, machine: crane, to: hoist.load_kg }, { tag: X, machine: other, to: hoist.load_kg }]"
        );
        await _plant
            .Get<Inbox>()
            .AppendAsync(new Message(Start, "spBv1.0/g/DBIRTH/n/a", Login, AsSparkplug(Duty[5], isBirth: true)));
        await _plant
            .Get<Inbox>()
            .AppendAsync(new Message(Start, "spBv1.0/g/DDATA/n/a", Login, SparkplugBytes.Of(Duty[6].Time)));
        await _plant.DrainAsync();

        Assert.Equal([new Sample(Duty[5].Time, LoadKg: 500), new Sample(Duty[6].Time)], await _plant.StoredAsync());
        Assert.Empty(await _plant.StoredAsync("other"));
    }

    public async ValueTask InitializeAsync() => await _plant.StartAsync();

    public ValueTask DisposeAsync() => _plant.DisposeAsync();

    private static int StatusWord(Sample sample) => sample.BrakeClosed == Switch.On ? 0b1001 : 0b0101;

    private static byte[] AsSparkplug(Sample sample, bool isBirth) =>
        SparkplugBytes.Of(
            sample.Time,
            new(isBirth ? "L" : null, 1, 10, sample.LoadKg),
            new(isBirth ? "P" : null, 2, 10, sample.PositionM),
            new(isBirth ? "W" : null, 3, 6, (ulong)StatusWord(sample))
        );

    private static object AsJson(string preset, Sample sample)
    {
        var values = new Dictionary<string, double>
        {
            ["L"] = sample.LoadKg,
            ["P"] = sample.PositionM,
            ["W"] = StatusWord(sample),
        };
        var time = DateTimeOffset.FromUnixTimeMilliseconds(sample.Time);
        return preset switch
        {
            "kepware" => new
            {
                timestamp = sample.Time + 400,
                values = values.Select(one => new
                {
                    id = one.Key,
                    v = one.Value,
                    q = true,
                    t = sample.Time,
                }),
            },
            "siemens-edge" => new
            {
                vals = values.Select(one => new
                {
                    id = one.Key,
                    val = one.Value,
                    ts = time,
                    qc = 3,
                }),
            },
            "opcua" => new
            {
                MessageType = "ua-data",
                Messages = new[]
                {
                    new
                    {
                        Payload = values.ToDictionary(one => one.Key, one => new { one.Value, SourceTimestamp = time }),
                    },
                },
            },
            "telegraf" => new
            {
                name = "m",
                fields = values,
                timestamp = sample.Time / 1000,
            },
            "thingsboard" => new { Crane = new[] { new { ts = sample.Time, values } } },
            "wago" => new { TagData = new[] { new { Time = time.ToOffset(TimeSpan.FromHours(2)), Values = values } } },
            "advantech-wise" => new
            {
                s = 1,
                t = time,
                q = 192,
                ai1 = 4 + sample.LoadKg / 100,
                ai2 = 4 + sample.PositionM,
                di1 = sample.BrakeClosed == Switch.Off,
            },
            "flat" => new
            {
                ts = sample.Time,
                L = sample.LoadKg.ToString(CultureInfo.InvariantCulture),
                P = sample.PositionM,
                W = StatusWord(sample),
            },
            _ => new { at = time, d = values },
        };
    }

    private Task SaveAsync(string name, string yaml) =>
        _plant.Get<MappingCatalog>().SaveAsync(Actor.CommandLine, name, yaml, Cancel);

    private LifePass Pass(List<Sample> samples)
    {
        var pass = new LifePass(_plant.Get<MachineCatalog>().Find("crane").Machine, TimeZoneInfo.Utc);
        samples.ForEach(sample => pass.Add(0, sample));
        return pass;
    }
}
