using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using CraneMonitor.Life;

namespace CraneMonitor.Dashboard.Setup;

internal enum Past
{
    NotKnown,
    New,
    Used,
}

/// <summary>What the form asks, as it was typed. The machine file's own reader judges the values.</summary>
internal sealed partial class Nameplate
{
    private const int LongestId = 64;

    public string Name { get; set; } = "";

    public string Id
    {
        get => field.Length > 0 ? field : IdFrom(Name);
        set => field = value.Trim();
    } = "";

    public string Site { get; set; } = "";

    public string Hall { get; set; } = "";

    public string Maker { get; set; } = "";

    public string SerialNumber { get; set; } = "";

    public string Load { get; set; } = "";

    public string LoadUnit { get; set; } = "t";

    public string Group { get; set; } = "";

    public bool IsUs { get; set; }

    public string Speed { get; set; } = "";

    public string Height { get; set; } = "";

    public string TrolleySpeed { get; set; } = "";

    public string BridgeSpeed { get; set; } = "";

    public Past Past { get; set; }

    public string Years { get; set; } = "";

    public string Hours { get; set; } = "";

    public string Basis { get; set; } = "undocumented";

    public string SpeedUnit => IsUs ? "ft/min" : "m/min";

    public string LengthUnit => IsUs ? "ft" : "m";

    public string ToYaml(DateOnly today)
    {
        string?[] lines =
        [
            "# From the nameplate. To follow the rope, brake, shafts and bearings too, add them under the hoist's 'components'.",
            Line("name", Name),
            Line("site", Site),
            Line("hall", Hall),
            Line("maker", Maker),
            Line("serial_number", SerialNumber),
            "",
            "motions:",
            "  # Each motion publishes on cranes/MACHINE/MOTION.",
            "  hoist:",
            Line("    rated_load", Load, LoadUnit),
            Line("    speed", Speed, SpeedUnit),
            Line("    travel", Height, LengthUnit),
            "    # The group sets the working period: the full-load hours until a general overhaul.",
            Line("    group", Group),
            Line("  trolley:\n    speed", TrolleySpeed, SpeedUnit),
            Line("  bridge:\n    speed", BridgeSpeed, SpeedUnit),
            "",
            .. PastLines(today),
        ];
        return string.Join('\n', lines.OfType<string>()) + "\n";
    }

    private static string IdFrom(string name)
    {
        var letters = string.Concat(
            name.Normalize(NormalizationForm.FormD)
                .Where(c => char.GetUnicodeCategory(c) != UnicodeCategory.NonSpacingMark)
        );
        var id = NotInId().Replace(letters.ToLowerInvariant(), "-");
        return id[..Math.Min(id.Length, LongestId)].Trim('-');
    }

    private static string? Line(string key, string value, string unit = "")
    {
        var text = string.Concat(
            $"{value.Trim()} {unit}".Trim().Select(c => char.IsControl(c) || char.IsSeparator(c) ? ' ' : c)
        );
        return string.IsNullOrWhiteSpace(value)
            ? null
            : $"{key}: {(Plain().IsMatch(text) ? text : $"'{text.Replace("'", "''", StringComparison.Ordinal)}'")}";
    }

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex NotInId();

    [GeneratedRegex(@"^(?!null$)\w[\w ./-]*$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Plain();

    private string?[] PastLines(DateOnly today) =>
        Past switch
        {
            Past.New => ["# Every part was new when its first sample was recorded.", "new_at_start: true"],
            Past.Used =>
            [
                "# The date is worked out from its age. Correct it if you know the day.",
                $"in_service_since: {Life.Assessment.Wording.Date(today.AddDays(-(int)Math.Round(YearsInService() * 365.25)))}",
                "# The hours count at rated load unless you add a 'spectrum'. The basis sets a safety factor on them.",
                "earlier_use:",
                "  hoist/working-period:",
                Line("    running_time", Hours, "h")
                    ?? throw new InputException("Estimate the hoist's running hours, or choose \"I don't know\"."),
                Line("    basis", Basis),
            ],
            _ =>
            [
                "# Its past is not known, so its status is 'unknown' until 'earlier_use' or 'new_at_start' is given.",
            ],
        };

    private double YearsInService() =>
        double.TryParse(Years.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var years)
        && years is >= 0 and <= 100
            ? years
            : throw new InputException("Give the years in service as a number from 0 to 100.");
}
