using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Tests.Revisions;

public class IdentityTests
{
    private const string File = """
        new_at_start: true
        motions:
          hoist:
            rated_load: 1 t
            speed: 0.1 m/s
            group: M5
            components:
              contactor: { kind: counter, starts: 1000 }
        """;

    [Fact]
    public void A_motion_takes_its_components_along_and_the_key_may_go_afterwards()
    {
        var machine = new Edits(File)
            .Change("  hoist:", "  main:\n    formerly: hoist")
            .Change("contactor: {", "k1: { formerly: contactor,")
            .Change("\n    formerly: hoist", "")
            .Change("k1: { formerly: contactor,", "k2: { formerly: k1,")
            .Machine;

        Assert.Equal("main", machine.FindMotion("hoist").Id);
        Assert.Equal("main/k2", machine.FindComponent("hoist/contactor").Id);
        Assert.Equal("main/working-period", machine.FindComponent("hoist/working-period").Id);
        Assert.Empty(machine.Lineage.Removed);
        Assert.All(machine.Components, component => Assert.Null(component.AddedAt));
    }

    [Fact]
    public void A_part_that_is_put_back_under_a_renamed_motion_is_the_same_part()
    {
        var without = File[..File.IndexOf("    components:", StringComparison.Ordinal)];
        var edits = new Edits(File).Save(without).Change("  hoist:", "  main:\n    formerly: hoist");

        var machine = edits.Save(File.Replace("  hoist:", "  main:")).Machine;

        Assert.Equal("main/contactor", machine.FindComponent("hoist/contactor").Id);
    }

    [Fact]
    public void Going_back_to_the_old_id_keeps_what_was_stored_under_the_new_one()
    {
        var machine = new Edits(File).Change("  hoist:", "  main:\n    formerly: hoist").Save(File).Machine;

        Assert.Equal(["main", "hoist"], machine.Lineage.Ids.All("hoist"));
    }

    [Fact]
    public void A_rename_without_the_key_leaves_all_behind_until_the_key_is_added()
    {
        var edits = new Edits(File).Change("  hoist:", "  main:");

        Assert.Equal(
            ["hoist", "hoist/working-period", "hoist/contactor"],
            edits.Machine.Lineage.Removed.Select(one => one.Id)
        );
        Assert.All(edits.Machine.Components, component => Assert.True(component.IsAddedUnstated(MotionScript.Monday)));

        edits.Change("  main:", "  main:\n    formerly: hoist");

        Assert.Empty(edits.Machine.Lineage.Removed);
        Assert.All(edits.Machine.Components, component => Assert.False(component.IsAddedUnstated(MotionScript.Monday)));
    }

    [Fact]
    public void A_part_that_is_added_before_the_first_sample_or_with_its_earlier_use_is_stated()
    {
        var added = File + "\n      relay: { kind: counter, starts: 10 }";
        var stated = added + "\nearlier_use: { hoist/relay: { consumed: 0 % } }";

        Assert.False(new Edits(File).Save(added).Machine.Components[^1].IsAddedUnstated(firstSample: null));
        Assert.False(new Edits(File).Save(stated).Machine.Components[^1].IsAddedUnstated(MotionScript.Monday));
    }

    [Fact]
    public void A_part_that_comes_back_after_its_use_has_expired_is_unknown_until_that_is_entered()
    {
        var used = File + "\nearlier_use: { hoist/contactor: { consumed: 10 % } }";
        var edits = new Edits(used).Save(File[..File.IndexOf("    components:", StringComparison.Ordinal)]);
        var samples = new MotionScript(1000).RoundTrips(2, 500, 1, 0.1).Samples;
        var pass = new LifePass(edits.Machine, TimeZoneInfo.Utc);
        samples.ForEach(sample => pass.Add(0, sample));
        var machine = edits.Save(used).Machine;
        var totals = new LifePass(machine, TimeZoneInfo.Utc, pass.Save()).End();
        var entered = new WorkDone(
            1,
            "hoist/contactor",
            MotionScript.Monday + (3 * Edits.Day),
            new PriorUse(0.2, "recorded")
        );

        Assert.Equal(Status.Unknown, StatusWith());
        Assert.Equal(Status.Ok, StatusWith(entered));

        Status StatusWith(params WorkDone[] records) =>
            new LifeAssessor(machine, totals, samples[^1].Time, TimeZoneInfo.Utc, new(records))
                .Document(new Dictionary<string, RecentUse>())
                .Components[^1]
                .Status;
    }

    [Fact]
    public void Two_parts_that_were_in_the_file_together_cannot_be_made_one()
    {
        var both = File + "\n      relay: { kind: counter, starts: 10 }";
        var edits = new Edits(both).Save(File.Replace("contactor: {", "contactor: { formerly: relay,"));

        var error = Assert.Throws<InputException>(edits.Series.Rules.RefuseJoinedIds);

        Assert.Contains("were both in revision 1", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_former_id_cannot_be_given_to_another_part()
    {
        var renamed = File.Replace("contactor: {", "k1: { formerly: contactor,");
        var reused = File.Replace("contactor: {", "k1: {") + "\n      contactor: { kind: counter, starts: 10 }";

        var error = Assert.Throws<InputException>(
            new Edits(File).Save(renamed).Save(reused).Series.Rules.RefuseReusedIds
        );

        Assert.Contains("'hoist/contactor' is a former id of 'hoist/k1'", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Earlier_use_may_stay_under_the_former_id()
    {
        var yaml = File.Replace("  hoist:", "  main:\n    formerly: hoist");
        yaml += "\nearlier_use: { hoist/contactor: { consumed: 40 %, basis: recorded } }";

        Assert.Equal(0.4, MachineFile.Parse("crane", yaml, "crane.yaml").FindComponent("main/contactor").EarlierShare);
    }

    [Theory]
    [InlineData("a: { kind: counter, starts: 1, formerly: contactor }", "is still in this file")]
    [InlineData("a: { kind: counter, starts: 1, formerly: 'two words' }", "is not an id")]
    [InlineData(
        "a: { kind: counter, starts: 1, formerly: x }\n      b: { kind: counter, starts: 1, formerly: x }",
        "Only one of them"
    )]
    public void A_rename_that_cannot_be_meant_is_refused_with_its_line(string parts, string cause)
    {
        var error = Assert.Throws<InputException>(() => MachineFile.Parse("crane", $"{File}\n      {parts}", "c.yaml"));

        Assert.Matches($@"^c\.yaml:(9|10): formerly: .*{cause}", error.Message);
    }
}
