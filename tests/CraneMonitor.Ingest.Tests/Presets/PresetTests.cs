using System.Text;
using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Ingest.Presets;
using CsCheck;
using static System.FormattableString;

namespace CraneMonitor.Ingest.Tests.Presets;

/// <summary>A case is a folder named preset.what, with a message on each line of input.jsonl. They arrive a millisecond apart.</summary>
public class PresetTests
{
    private const long Arrival = 1_790_000_060_000;
    private const string Topic = "plant/gateway/dp";
    private static readonly string Folder = Path.Combine(
        Repository.Root,
        "tests",
        "CraneMonitor.Ingest.Tests",
        "Presets",
        "Cases"
    );

    public static TheoryData<string> Cases => [.. Directory.GetDirectories(Folder).Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Case(string name)
    {
        var (directories, paths) = (new TagDirectories(), Paths(name));

        var lines = Inputs(name)
            .SelectMany(
                (input, index) =>
                    Describe(Preset.Read(name.Split('.')[0], Topic, "", Arrival + index, input, directories, paths))
            );

        Assert.Equal(File.ReadAllLines(Path.Combine(Folder, name, "expected.txt")), lines.ToList());
    }

    [Theory]
    [InlineData("kepware.own-times-and-bad-quality")]
    [InlineData("siemens-edge.ids-before-and-after-metadata")]
    [InlineData("opcua.headers-status-and-keep-alive")]
    [InlineData("telegraf.single-and-batch")]
    [InlineData("thingsboard.three-forms")]
    [InlineData("wago.local-time")]
    [InlineData("advantech-wise.disabled-input-and-bad-quality")]
    [InlineData("flat.objects-and-bare-values")]
    public void The_preset_is_guessed_from_one_message(string name) =>
        Assert.Equal(name.Split('.')[0], Preset.Guess(Topic, Inputs(name)[0]));

    [Theory]
    [InlineData(2, 4294967209, -87)]
    [InlineData(2, 65449, -87)]
    [InlineData(1, 255, -1)]
    [InlineData(3, 4294967209, -87)]
    [InlineData(4, ulong.MaxValue, -1)]
    [InlineData(6, 65449, 65449)]
    [InlineData(7, 4294967209, 4294967209)]
    public void A_sparkplug_integer_takes_its_sign_from_the_type_in_the_birth(uint type, ulong sent, double expected)
    {
        var directories = new TagDirectories();
        Preset.Read(
            "sparkplug",
            "spBv1.0/g/NBIRTH/n",
            "",
            Arrival,
            SparkplugBytes.Of(1, [new("Load", 7, type, 0ul)]),
            directories
        );

        var data = Preset.Read(
            "sparkplug",
            "spBv1.0/g/NDATA/n",
            "",
            Arrival,
            SparkplugBytes.Of(2, [new(null, 7, 0, sent)]),
            directories
        );

        Assert.Equal([Invariant($"2 Load {expected}")], Describe(data));
    }

    [Fact]
    public void A_sparkplug_alias_reads_by_the_birth_that_held_at_its_arrival_and_by_no_other_senders()
    {
        var directories = new TagDirectories();
        Preset.Read(
            "sparkplug",
            "spBv1.0/g/NBIRTH/n",
            "a",
            100,
            SparkplugBytes.Of(1, [new("Load", 7, 10, 0.0)]),
            directories
        );
        Preset.Read(
            "sparkplug",
            "spBv1.0/g/NBIRTH/n",
            "a",
            200,
            SparkplugBytes.Of(1, [new("Height", 7, 10, 0.0)]),
            directories
        );

        string Read(string sender, long at) =>
            Describe(
                    Preset.Read(
                        "sparkplug",
                        "spBv1.0/g/NDATA/n",
                        sender,
                        at,
                        SparkplugBytes.Of(2, [new(null, 7, 0, 5.0)]),
                        directories
                    )
                )
                .Single();

        Assert.Equal(["2 Load 5", "2 Height 5"], [Read("a", 150), Read("a", 250)]);
        Assert.All([Read("a", 50), Read("b", 250)], line =>
            Assert.Equal("problem: No birth has told the name and type of alias 7.", line)
        );
    }

    [Fact]
    public void A_damaged_message_never_throws_and_gives_no_value_that_is_not_finite()
    {
        var inputs = Directory
            .GetDirectories(Folder)
            .Order()
            .SelectMany(Inputs)
            .Append(SparkplugBytes.Of(1, new("Load", 7, 10, 1.5), new("Brake", 8, 2, 1ul)))
            .ToArray();
        var paths = Paths("custom.items-with-quality");
        var anyByte = Gen.OneOf(Gen.Byte, Gen.Char["0123456789eE-+.:,\"\\{}[]TZ"].Select(c => (byte)c));
        Gen.Select(
                Gen.OneOf(Preset.Names.ToArray()),
                Gen.OneOf(inputs),
                Gen.Select(Gen.Int[0, 1000], anyByte).Array[0, 2]
            )
            .Sample(
                (preset, input, changes) =>
                {
                    var payload = input.ToArray();
                    Array.ForEach(changes, change => payload[change.Item1 % payload.Length] = change.Item2);

                    var message = Preset.Read(
                        preset,
                        "spBv1.0/g/NBIRTH/n",
                        "",
                        Arrival,
                        payload,
                        new TagDirectories(),
                        paths
                    );

                    Assert.All(message.Values.Select(value => value.Value).OfType<double>(), number =>
                        Assert.True(double.IsFinite(number))
                    );
                },
                seed: "0000000000c3",
                iter: 20_000,
                threads: 1
            );
    }

    private static List<byte[]> Inputs(string name) =>
        [.. File.ReadLines(Path.Combine(Folder, name, "input.jsonl")).Select(Encoding.UTF8.GetBytes)];

    private static JsonPaths Paths(string name) =>
        Path.Combine(Folder, name, "paths.yaml") is var path && File.Exists(path)
            ? Mapping.Parse("case", File.ReadAllText(path), path).Paths
            : null;

    private static IEnumerable<string> Describe(TagMessage message) =>
        message
            .Values.Select(value =>
                Invariant($"{value.Time} {value.Tag} {value.Value ?? "bad"} {string.Join(' ', value.Labels)}").TrimEnd()
            )
            .Concat(message.Problem is null ? [] : [$"problem: {message.Problem}"]);
}
