using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Tests.Pass;

namespace CraneMonitor.Life.Tests.MachineFiles;

/// <summary>FUZZ_ROUNDS sets a longer run.</summary>
public class MachineFileFuzzTests
{
    private static readonly string[] Oddities =
    [
        "0",
        "-1",
        "1e-9",
        "1e14",
        "1e308",
        ".nan",
        "",
        "[]",
        "{}",
        "~",
        "*winch",
        "&a",
        "!!binary",
        "\"",
        "'",
        "[",
        "{",
        ": ",
        "? ",
        "- ",
        "|",
        "\t",
        "\0",
        "\\",
        "(",
        ")",
        " * ",
        " / ",
        "%",
        "hoist",
        "left.rope_force",
        "\"\\x\"",
        "\"\\UFFFFFFFF\"",
        "<<",
    ];

    [Theory]
    [MemberData(nameof(PassPropertyTests.AllExamples), MemberType = typeof(PassPropertyTests))]
    public void A_damaged_file_is_refused_with_its_line_or_else_gives_finite_figures(string id)
    {
        var lines = Examples.Yaml(id).Split('\n');
        var others = Examples.Ids.SelectMany(other => Examples.Yaml(other).Split('\n')).ToArray();
        Rig.ForSeeds(int.Parse(Environment.GetEnvironmentVariable("FUZZ_ROUNDS") ?? "250", provider: null), random =>
        {
            var damaged = lines.ToArray();
            for (var count = random.Next(1, 3); count > 0; count--)
            {
                ref var line = ref damaged[random.Next(damaged.Length)];
                var (odd, at) = (random.GetItems(Oddities, 1)[0], random.Next(line.Length + 1));
                line = random.Next(6) switch
                {
                    0 => "",
                    1 => line.Insert(at, odd),
                    2 => line[..at] + odd,
                    3 => line + "\n" + line[..^line.TrimStart().Length] + random.GetItems(others, 1)[0].TrimStart(),
                    _ => Regex.Replace(line, @"-?\d[\d.]*", number =>
                        random.Next(2) == 0 ? number.Value : Oddities[random.Next(5)]
                    ),
                };
            }

            Use(Encoding.UTF8.GetBytes(string.Join('\n', damaged)), random);
        });
    }

    private static void Use(byte[] bytes, Random random)
    {
        Machines.Machine machine;
        try
        {
            machine = Rig.Parse(MachineFile.Decode(bytes, "test.yaml"));
        }
        catch (InputException error)
        {
            Assert.Matches(@"^test\.yaml:\d+: \S", error.Message);
            return;
        }

        // JSON refuses a NaN or an infinity.
        var life = machine.Analyze([.. machine.Motions.Select(motion => random.Strokes(motion, 3).Play(0))]);
        Assert.NotEmpty(
            JsonSerializer.Serialize(
                new
                {
                    life,
                    check = DesignCheck.Of(machine),
                    explained = machine.Components.Select(DesignCheck.ExplainLife),
                }
            )
        );
        Assert.All(life.Components, part => Assert.True(part.Consumed >= 0, part.Id));
    }
}
