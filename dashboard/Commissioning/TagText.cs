using System.Globalization;
using CraneMonitor.Ingest.Mappings;

namespace CraneMonitor.Dashboard.Commissioning;

/// <summary>A tag's value before and after its rule. It is in the signal's own unit, as it is stored.</summary>
internal static class TagText
{
    public static string Raw(object? value) =>
        value switch
        {
            null => "Bad quality",
            bool state => state ? "true" : "false",
            string { Length: > 80 } text => text[..80] + "…",
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };

    public static string Decoded(TagRule rule, object? value) =>
        rule.Convert(value) switch
        {
            null => "No reading",
            double.NaN => $"Cannot be {rule.Signal}",
            { } state when rule.IsSwitch => Raw(state != 0),
            { } number =>
                $"{number.ToString("#,0.###", CultureInfo.InvariantCulture)} {Assignment.UnitOf(rule.Signal)?.Symbol}",
        };
}
