using CraneMonitor.Ingest.Mappings;
using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Tests.Mappings;

public class MappingTests
{
    [Theory]
    [InlineData("load_kg, unit: t", 1.25, 1250.0)]
    [InlineData("load_kg, unit: lb", 1000.0, 453.59237)]
    [InlineData("position_m, unit: mm, scale: -2, offset: 500", 100.0, 0.3)]
    [InlineData("speed_mps, unit: m/min", 12.0, 0.2)]
    [InlineData("load_kg, unit: t, at_4ma: 0, at_20ma: 8", 12.0, 4000.0)]
    [InlineData("load_kg, at_4ma: 0, at_20ma: 8000", 3.9, -50.0)]
    [InlineData("load_kg, at_4ma: 0, at_20ma: 8000", 0.0, null)]
    [InlineData("load_kg, at_4ma: 0, at_20ma: 8000", 21.5, null)]
    [InlineData("load_kg, null_values: [32767, n/a]", 32767.0, null)]
    [InlineData("load_kg, null_values: [32767, n/a]", "N/A", null)]
    [InlineData("load_kg", "heavy", double.NaN)]
    [InlineData("brake_closed, invert: true", true, 0.0)]
    [InlineData("brake_closed, bit: 2", 4.0, 1.0)]
    [InlineData("brake_closed, bit: 2", 11.0, 0.0)]
    [InlineData("estop, bit: 15", -32768.0, 1.0)]
    [InlineData("brake_closed, bit: 2, invert: true", 11.0, 1.0)]
    [InlineData("brake_closed, true_when: [closed]", "CLOSED", 1.0)]
    [InlineData("brake_closed", 2.0, double.NaN)]
    public void A_reading_becomes_its_signals_value(string rule, object reading, double? expected)
    {
        var converted = Parse(rule).Rules[0].Convert(reading);

        Assert.Equal(expected, converted is { } value ? Math.Round(value, 9) : null);
    }

    [Theory]
    [InlineData("laod_kg", "Did you mean 'load_kg'?")]
    [InlineData("load_kg, unit: m", "'m' is not a unit of mass")]
    [InlineData("load_kg, sacle: 2", "Did you mean 'scale'?")]
    [InlineData("load_kg, scale: 0", "Every reading would give the same value")]
    [InlineData("load_kg, at_4ma: 0", "at_20ma")]
    [InlineData("load_kg, invert: true", "negative scale")]
    [InlineData("brake_closed, scale: 2", "true or false")]
    public void A_wrong_rule_is_refused_with_its_line(string rule, string cause)
    {
        var error = Assert.Throws<InputException>(() => Parse(rule));

        Assert.Contains("hall.yaml:5", error.Message);
        Assert.Contains(cause, error.Message);
    }

    [Theory]
    [InlineData("cranes/+/hoist")]
    [InlineData("#")]
    [InlineData("plant/#/load")]
    [InlineData("plant/a+")]
    public void A_filter_that_is_none_or_covers_our_own_topics_is_refused(string topic) =>
        Assert.Contains("cannot be mapped", Assert.Throws<InputException>(() => Parse("load_kg", topic)).Message);

    private static Mapping Parse(string rule, string topic = "plant/+") =>
        Mapping.Parse(
            "hall",
            $"topic: '{topic}'\npreset: flat\nmachine: crane\ntags:\n  - {{ tag: x, to: hoist.{rule} }}\n",
            "hall.yaml"
        );
}
