using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.MachineFiles.Editing;
using CraneMonitor.Life.Revisions;

namespace CraneMonitor.Life.Tests;

public class FileEditTests
{
    private const string Crane = """
        motions:
          hoist:   # the only one
            # From the nameplate
            rated_load: 8 t
            group: M5
            speed: 0.1 m/s
          bridge: { speed: 1 m/s }
        """;

    [Theory]
    [InlineData("a:\n  b: 1   # why\n  c: 2\n", "a.b", "3", "a:\n  b: 3   # why\n  c: 2\n")]
    [InlineData("a: # x\n  # of b\n  b: 1\n", "a.c", "2", "a: # x\n  c: 2\n  # of b\n  b: 1\n")]
    [InlineData("# ž😀\r\na:\r\n  b: 1\r\n", "a.c", "2", "# ž😀\r\na:\r\n  c: 2\r\n  b: 1\r\n")]
    [InlineData("a: { b: 1 } # x\n", "a.c", "x: #y", "a: { c: \"x: #y\", b: 1 } # x\n")]
    [InlineData("a: {}\n", "a.c", "2", "a: {c: 2}\n")]
    [InlineData("a:   # x\nb: 1\n", "a.c", "2", "a: { c: 2 }   # x\nb: 1\n")]
    [InlineData("a:\n  b: 1 # x\nz: 1", "a.c.d", "2", "a:\n  b: 1 # x\n  c:\n    d: 2\nz: 1")]
    [InlineData("a: [1, [2]] # x\n", "a", "2", "a: 2 # x\n")]
    [InlineData("a:\n  b: 1\n  c: 2\n", "a.b", null, "a:\n  c: 2\n")]
    [InlineData("a:\n  b: 1 # x\n  c: 2\n", "a.b", null, "a:\n  # x\n  c: 2\n")]
    [InlineData("a: { b: 1, c: 2 }\n", "a.b", null, "a: { c: 2 }\n")]
    [InlineData("a:\n  b: 1\nz: 1\n", "a.b", null, "z: 1\n")]
    [InlineData("a: &n 1\nb: *n\n", "a", "2", "a: &n 2\nb: 1\n")]
    [InlineData("a: &n { x: 1 }\nb: *n\n", "b.x", "2", "a: &n { x: 1 }\nb: { x: 2 }\n")]
    [InlineData("a: &n\n  x: 1\nb:\n  <<: *n\n", "a.x", "2", "a: &n\n  x: 2\nb:\n  x: 1\n  <<: *n\n")]
    [InlineData("a: &n { x: 1, y: 2 }\nb:\n  <<: *n\n", "b.x", null, "a: &n { x: 1, y: 2 }\nb:\n  y: 2\n")]
    public void Only_that_key_changes(string yaml, string path, string? value, string expected) =>
        Assert.Equal(expected, FileEdit.Apply(yaml, [new KeyChange(path.Split('.'), value)]));

    [Theory]
    [InlineData("hoist/rope", "hoist-b/rope")]
    [InlineData("hoist-b/rope", "hoist/rope")]
    public void Another_type_in_one_of_two_winches_that_share_their_text_leaves_the_other(string changed, string other)
    {
        var yaml = Examples.Yaml("stacker-1250");
        var before = MachineFile.Parse("m", yaml, "m");

        var text = new PartType(before, before.FindComponent(changed), yaml).With(
            new Dictionary<string, string> { ["diameter"] = "18 mm" }
        );

        var after = MachineFile.Parse("m", text, "m");
        Assert.Contains(after.FindComponent(changed).Inputs, input => input is { Key: "diameter", Value: "18 mm" });
        Assert.Contains(after.FindComponent(other).Inputs, input => input is { Key: "diameter", Value: "17 mm" });
        Assert.All(before.Components.Where(part => part.Id != changed), part =>
            Assert.Equal(part.Inputs, after.FindComponent(part.Id).Inputs)
        );
        Assert.Equal(yaml.Count(letter => letter == '#'), text.Count(letter => letter == '#'));
    }

    [Fact]
    public void A_renamed_motion_is_asked_about_once_for_all_its_parts()
    {
        var renamed = Crane.Replace("hoist:", "main:", StringComparison.Ordinal);

        var question = Ask(Crane, renamed);
        var answered = question.Answer(renamed, Assert.Single(question.Candidates).Id);

        Assert.Equal(renamed.Replace("one\n", "one\n    formerly: hoist\n", StringComparison.Ordinal), answered);
        Assert.Null(Ask(Crane, answered));
        Assert.Null(Ask(Crane, renamed, "main"));
    }

    [Fact]
    public void A_former_id_joins_those_that_the_text_has()
    {
        var first = Crane.Replace("bridge: {", "bridge: { formerly: gantry,", StringComparison.Ordinal);
        var renamed = first.Replace("bridge:", "travel:", StringComparison.Ordinal);

        var answered = new IdentityQuestion("travel", ["motions", "travel"], []).Answer(renamed, "bridge");

        Assert.EndsWith("travel: { formerly: [gantry, bridge], speed: 1 m/s }", answered, StringComparison.Ordinal);
    }

    [Fact]
    public void A_motion_that_lends_its_text_to_another_keeps_its_former_id_to_itself()
    {
        var yaml = Examples.Yaml("stacker-1250");
        var renamed = yaml.Replace("hoist: &", "main: &", StringComparison.Ordinal)
            .Replace("level_with: hoist", "level_with: main", StringComparison.Ordinal);

        var answered = Ask(yaml, renamed).Answer(renamed, "hoist");

        Assert.Equal(renamed.Replace("&winch\n", "&winch\n    formerly: hoist\n", StringComparison.Ordinal), answered);
        Assert.Null(Ask(yaml, answered));
    }

    [Fact]
    public void Nothing_is_asked_of_what_is_only_added_or_only_removed()
    {
        var more = Crane + "\n  trolley: { speed: 1 m/s }";

        Assert.Null(Ask(Crane, more));
        Assert.Null(Ask(more, Crane));
    }

    private static IdentityQuestion Ask(string before, string after, params string[] declined)
    {
        var draft = new RevisionSeries("m", [new(1, before, 0), new(2, after, 1)], TimeZoneInfo.Utc).Latest;
        return IdentityQuestion.Next(MachineFile.Parse("m", before, "m"), draft, declined.ToHashSet());
    }
}
