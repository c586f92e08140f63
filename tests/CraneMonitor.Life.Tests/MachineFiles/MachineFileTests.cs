using System.Text;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Quantities;

namespace CraneMonitor.Life.Tests.MachineFiles;

public class MachineFileTests
{
    private const string Nameplate =
        "name: Jeřáb\nmotions:\n  hoist:\n    rated_load: 3200 kg\n    group: M5\n    speed: 0.125 m/s\n";

    [Fact]
    public void A_nameplate_alone_is_a_machine_with_a_working_period() =>
        Assert.Equal(["hoist/working-period"], Rig.Parse(Nameplate).Components.Select(part => part.Id));

    [Theory]
    [InlineData(
        "rated_load: 1250 kg",
        "rated_lod: 1250 kg",
        "'rated_lod' is not a key of a motion. Did you mean 'rated_load'?"
    )]
    [InlineData("rated_load: 1250 kg", "Rated_Load: 1250 kg", "Did you mean 'rated_load'?")]
    [InlineData("rated_load: 1250 kg", "rated_load: 1250", "'1250' has no unit. Add one, as in '1250 kg'.")]
    [InlineData("rated_load: 1250 kg", "rated_load: 1250 KG", "Did you mean 'kg'?")]
    [InlineData("rated_load: 1250 kg", "rated_load: 12 kN", "is a force, but a mass belongs here. Use one of: kg, t")]
    [InlineData("rated_load: 1250 kg", "rated_load: -1250 kg", "is not possible. Give a value from 10 kg")]
    [InlineData("rated_load: 1250 kg", "rated_load: 1.250 kg", "is not possible")]
    [InlineData("rated_load: 1250 kg", "rated_load: 1,250 kg", "could mean 1250 or 1.250")]
    [InlineData("rated_load: 1250 kg", "rated_load: .nan", "is not a number")]
    [InlineData("rated_load: 1250 kg", "rated_load: 1e999 kg", "is not a number")]
    [InlineData("rated_load: 1250 kg", "rated_load:", "One value belongs here")]
    [InlineData("travel: 45 m", "rated_load: 45 t", "'rated_load' is given twice")]
    [InlineData("travel: 45 m", "rated_force: 45 kN", "It cannot stand beside 'rated_load'")]
    [InlineData("group: M8", "group: M9", "'M9' is not known. Use one of: M1")]
    [InlineData("falls: 2, sheave_efficiency", "falls: 2.5, sheave_efficiency", "is not a whole number")]
    [InlineData("sheave_efficiency: 0.98", "sheave_efficiency: 98", "Give a value from 0.8 to 1")]
    [InlineData("diameter: 17 mm", "diameter: 17 m", "is not possible")]
    [InlineData("fall_at_start: 47 m", "fall_at_start: 40 m", "shorter than the travel")]
    [InlineData("kind: shaft", "kind: shaff", "Did you mean 'shaft'?")]
    [InlineData(
        "shaft: drum-shaft\n        support: b",
        "shaft: drumshaft\n        support: b",
        "Did you mean 'drum-shaft'?"
    )]
    [InlineData("yield: 295 MPa", "yield: 500 MPa", "above the tensile strength")]
    [InlineData("force: -690 kg * g", "force: -690 kg", "gives a mass, but a force belongs here")]
    [InlineData("force: rope_force, at", "force: rope_forse, at", "Did you mean 'rope_force'?")]
    [InlineData("force: rope_force, at", "force: rope_force * load_share, at", "cannot multiply two loads")]
    [InlineData("force: rope_force, at", "force: rope_force + 5 kg, at", "A mass cannot be added to a force")]
    [InlineData("force: rope_force, at", "force: rope_force / 0, at", "divides by zero")]
    [InlineData("force: rope_force, at", "force: (rope_force, at", "A bracket is not closed")]
    [InlineData("force: rope_force, at", "force: travel.rope_force, at", "'travel' has no load")]
    [InlineData("level_with: hoist", "level_with: hoits", "Did you mean 'hoist'?")]
    [InlineData("<<: *winch", "<<: *wench", "names no anchor")]
    [InlineData("    speed: 1.2 m/s", "\tspeed: 1.2 m/s", "not valid YAML")]
    [InlineData("new_at_start: true", "new_at_start: maybe", "neither true nor false")]
    [InlineData("new_at_start: true", "working_hours: weekdays", "is not a shift")]
    [InlineData("new_at_start: true", "in_service_since: 03/04/2015", "is not a date")]
    [InlineData("new_at_start: true", "earlier_use: { hoist/rop: { consumed: 5 % } }", "Did you mean 'hoist/rope'?")]
    [InlineData(
        "new_at_start: true",
        "earlier_use: { hoist/rope: { consumed: 62 } }",
        "Give a value from 0 % to 1000 %"
    )]
    [InlineData("new_at_start: true", "earlier_use: { hoist/rope: { running_time: 5 h } }", "does not count in hours")]
    public void A_wrong_file_gives_file_line_and_remedy(string right, string wrong, string message)
    {
        var yaml = Examples.Yaml("stacker-1250");
        var line = yaml[..yaml.IndexOf(right, StringComparison.Ordinal)].Count(c => c == '\n') + 1;

        var error = Assert.ThrowsAny<InputException>(() => Examples.Load("stacker-1250", right, wrong));

        Assert.StartsWith($"stacker-1250.yaml:{line}: ", error.Message);
        Assert.Contains(message, error.Message);
    }

    [Theory]
    [InlineData("", "test.yaml:1: The file is empty")]
    [InlineData("just some words", "test.yaml:1: A machine section belongs here")]
    [InlineData("name: x", "test.yaml:1: This machine needs 'motions'")]
    [InlineData("motions:\n  hoist:\n    rated_load: 1 t", "test.yaml:2: This motion needs 'speed'")]
    [InlineData(
        "motions:\n  hoist: { rated_load: 1 t, speed: 1 m/s }",
        "test.yaml:1: motions: There is nothing to monitor"
    )]
    [InlineData("motions:\n  - hoist: {}", "test.yaml:1: motions: Named sections belong here")]
    [InlineData("motions:\n  main hoist: {}", "test.yaml:2: 'main hoist' cannot be an id")]
    [InlineData(Nameplate + "---\n" + Nameplate, "test.yaml:7: A second document")]
    public void A_file_that_lacks_something_says_what(string yaml, string message) =>
        Assert.StartsWith(message, Assert.ThrowsAny<InputException>(() => Rig.Parse(yaml)).Message);

    [Theory]
    [InlineData("8 t", 8000)]
    [InlineData("8t", 8000)]
    [InlineData("3,2 t", 3200)]
    [InlineData("0,125 t", 125)]
    [InlineData("1 250 kg", 1250)]
    [InlineData("1\u00A0250\u00A0kg", 1250)]
    [InlineData("1,250.5 kg", 1250.5)]
    [InlineData("2000 lb", 907.18474)]
    [InlineData("5 US-ton", 4535.9237)]
    public void Masses_as_people_type_them(string text, double kg) =>
        Near.Equal(kg, QuantityText.Parse(text, Dimension.Mass), 1e-12);

    // Factors from NIST SP 811.
    [Theory]
    [InlineData("1 in", 0.0254)]
    [InlineData("60 ft/min", 0.3048)]
    [InlineData("1 kip", 4448.222)]
    [InlineData("1 ksi", 6.894757e6)]
    [InlineData("1 lbf·ft", 1.355818)]
    [InlineData("1 lb·ft²", 0.04214011)]
    [InlineData("1 hp", 745.6999)]
    [InlineData("1 N/mm²", 1e6)]
    [InlineData("1 kN.m", 1000)]
    public void Other_units(string text, double inSi) => Near.Equal(inSi, QuantityText.Parse(text, []).Value, 1e-6);

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    public void Any_unicode_form_and_line_ending_reads_the_same(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes =
        [
            .. mark ? encoding.GetPreamble() : [],
            .. encoding.GetBytes(Nameplate.ReplaceLineEndings("\r\n")),
        ];

        Assert.Equal("Jeřáb", Rig.Parse(MachineFile.Decode(bytes, "test.yaml")).Name);
    }

    [Fact]
    public void A_code_page_is_refused_only_where_it_matters()
    {
        Assert.Equal(
            "Crane",
            Rig.Parse(
                MachineFile.Decode(
                    Encoding.Latin1.GetBytes(Nameplate.Replace("Jeřáb", "Crane # Grö\u009Ae")),
                    "test.yaml"
                )
            ).Name
        );
        Assert.StartsWith(
            "test.yaml:1: The file is not UTF-8",
            Assert
                .ThrowsAny<InputException>(() =>
                    MachineFile.Decode(Encoding.Latin1.GetBytes("name: Größe"), "test.yaml")
                )
                .Message
        );
    }

    [Fact]
    public void Size_nesting_and_aliases_are_bounded()
    {
        var laughs = string.Concat(
            Enumerable
                .Range(1, 40)
                .Select(level => $"a{level}: &a{level} [*a{level - 1}, *a{level - 1}, *a{level - 1}]\n")
        );

        Assert.Contains(
            "over 1 MiB",
            Assert.ThrowsAny<InputException>(() => Rig.Parse(new string('#', 2 << 20))).Message
        );
        Assert.Contains(
            "nested more than 16",
            Assert
                .ThrowsAny<InputException>(() =>
                    Rig.Parse(
                        "a:\n" + string.Concat(Enumerable.Range(1, 30).Select(depth => $"{new string(' ', depth)}a:\n"))
                    )
                )
                .Message
        );
        Assert.Contains(
            "nested more than 16",
            Assert.ThrowsAny<InputException>(() => Rig.Parse("a: " + new string('[', 500_000))).Message
        );
        Assert.Contains(
            "is not a key",
            Assert.ThrowsAny<InputException>(() => Rig.Parse("a0: &a0 x\n" + laughs)).Message
        );
    }
}
