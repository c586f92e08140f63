using CraneMonitor.Dashboard.Commissioning;
using CraneMonitor.Life;
using CsCheck;

namespace CraneMonitor.Dashboard.Tests;

public class MappingDraftTests
{
    private static readonly MappingDraft Empty = MappingDraft.For("plant/7", "kepware");

    [Fact]
    public void An_assignment_is_written_as_a_person_would_write_it()
    {
        var load = Tag("Hall1.Load");
        (load.Unit, load.Scale, load.Offset, load.NullValues) = ("t", "0,5", "-1", "-1; 65535");

        var draft = Empty.With(load, null);

        Assert.Equal(
            """
            topic: "plant/7"
            preset: kepware
            tags:
            - tag: "Hall1.Load"
              machine: "crane-7"
              to: hoist.load_kg
              unit: t
              scale: 0,5
              offset: -1
              null_values: ["-1", "65535"]

            """.ReplaceLineEndings("\n"),
            draft.Yaml
        );
        Assert.Equal("2,000 kg", TagText.Decoded(draft.Mapping.Rules[0], 6.0));
        Assert.Equal("No reading", TagText.Decoded(draft.Mapping.Rules[0], 65535.0));
        Assert.Equal("Cannot be load_kg", TagText.Decoded(draft.Mapping.Rules[0], "open"));
        Assert.Equal(draft.Yaml, draft.With(draft.AssignmentAt(0), 0).Yaml);
    }

    [Theory]
    [InlineData("007")]
    [InlineData("a: b # c")]
    [InlineData("*x")]
    [InlineData("ns=3;s=\"DB1\".\"Zátěž\"\\[0]")]
    [InlineData("x\"\n  machine: other\n# y")]
    [InlineData("a\u00A0b")]
    public void A_tag_stays_text_through_later_changes(string tag)
    {
        var rule = Assert.Single(Empty.With(Tag(tag), null).WithTopic("plant/#").Mapping.Rules);

        Assert.Equal((tag, "crane-7"), (rule.Tag, rule.Machine));
    }

    [Fact]
    public void Any_tag_between_two_letters_comes_back_as_it_was() =>
        Gen.String[Gen.Char["\"'\\#:-[]{},&*!|>%@ \t\r\n\u0001\u0085\u00A0\u2028ž1"], 0, 20]
            .Sample(
                text =>
                    Assert.Equal(
                        $"a{text}z",
                        Assert.Single(Empty.With(Tag($"a{text}z"), null).WithPreset("flat").Mapping.Rules).Tag
                    ),
                seed: "0N0XIzNsQ0O2",
                iter: 200,
                threads: 1
            );

    [Theory]
    [InlineData(" Load")]
    [InlineData("null")]
    public void A_tag_that_would_be_read_as_another_is_refused(string tag) =>
        Assert.Throws<InputException>(() => Empty.With(Tag(tag), null));

    [Fact]
    public void A_list_with_a_bare_comma_is_refused()
    {
        var load = Tag("Load");
        load.NullValues = "32,5";

        Assert.Contains(
            "one reading or two",
            Assert.Throws<InputException>(() => Empty.With(load, null)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void The_form_keeps_what_was_written_by_hand()
    {
        var draft = new MappingDraft(
            """
            topic: [a/b, a/c]
            preset: flat
            machine: crane-7
            on_change: true # The PLC reports by exception.
            tags:
              - &word { tag: Word, to: hoist.brake_closed, bit: 2, invert: yes }
              - { <<: *word, to: hoist.estop, bit: 0 }
              - { tag: Old, to: hoist.powered }
            """
        );

        var changed = draft.With(draft.AssignmentAt(1), 1).Without(2).With(Tag("Load"), null);

        Assert.StartsWith("# The PLC reports by exception.\n", changed.Yaml, StringComparison.Ordinal);
        Assert.True(changed.Mapping.OnChange);
        Assert.Equal(["a/b", "a/c"], changed.Mapping.Topics);
        Assert.Equal(
            [("brake_closed", 0.0), ("estop", 1.0), ("load_kg", 4.0)],
            changed.Mapping.Rules.Select(rule => (rule.Signal, rule.Convert(4.0).Value))
        );
    }

    [Fact]
    public void A_wrong_text_names_its_line_and_a_wrong_change_is_refused()
    {
        var draft = new MappingDraft("topic: a/b\npreset: flat\ntags:\n- tag: L\n  machine: m\n  to: hoist.lod_kg\n");

        Assert.Equal(6, draft.Line);
        Assert.Contains("'lod_kg' is not a signal", draft.Error, StringComparison.Ordinal);
        Assert.Throws<InputException>(() => Empty.WithTopic("cranes/#"));
    }

    [Fact]
    public void A_Sparkplug_draft_takes_births_and_data_and_a_custom_one_begins_with_paths()
    {
        Assert.NotNull(
            MappingDraft
                .For("spBv1.0/hall/DDATA/node/crane", "sparkplug")
                .Mapping.FilterFor("spBv1.0/hall/DBIRTH/node/crane")
        );
        Assert.NotNull(Empty.WithPreset("custom").Mapping.Paths);
        Assert.Equal(Empty.Yaml, Empty.WithPreset("custom").WithPreset("kepware").Yaml);
    }

    // 6.4 mA is the empty hook and 14.4 mA is 4,000 kg: 500 kg for each mA.
    [Theory]
    [InlineData(false, "-3,200 kg")]
    [InlineData(true, "No reading")]
    public void Two_points_give_the_line_and_a_current_keeps_its_fault_range(bool isCurrent, string atZero)
    {
        var load = Tag("ai1");
        load.IsCurrent = isCurrent;

        load.Take(Calibration.Through((14.4, 4000), (6.4, 0), rated: 8000));

        var rule = Empty.With(load, null).Mapping.Rules[0];
        Assert.Equal(("1,800 kg", atZero), (TagText.Decoded(rule, 10.0), TagText.Decoded(rule, 0.0)));
    }

    [Theory]
    [InlineData(100, 0, 900, 1599, "loads are too close")]
    [InlineData(100, 0, 100, 4000, "readings are too close")]
    [InlineData(0, 0, 0, 4000, "readings are too close")]
    [InlineData(30_000, 0, 30_200, 4000, "readings are too close")]
    [InlineData(100, -4000, 900, 0, "negative")]
    public void Points_that_cannot_give_a_sound_line_are_refused(
        double raw1,
        double known1,
        double raw2,
        double known2,
        string reason
    ) =>
        Assert.Contains(
            reason,
            Assert
                .Throws<InputException>(() => Calibration.Through((raw1, known1), (raw2, known2), rated: 8000))
                .Message,
            StringComparison.Ordinal
        );

    private static Assignment Tag(string tag) =>
        new()
        {
            Tag = tag,
            Machine = "crane-7",
            Motion = "hoist",
        };
}
