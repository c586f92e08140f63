using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage;

namespace CraneMonitor.Dashboard.Tests;

public class FormattingTests
{
    // Conversion factors from NIST Special Publication 811, appendix B.
    [Theory]
    [InlineData(1000, "kg", "2,205 lb")]
    [InlineData(100, "m", "328.1 ft")]
    [InlineData(17, "mm", "0.6693 in")]
    [InlineData(10, "kN", "2,248 lbf")]
    [InlineData(100, "MPa", "14.5 ksi")]
    [InlineData(100, "N·m", "73.76 lbf·ft")]
    [InlineData(1.2, "m/s", "236.2 ft/min")]
    [InlineData(2.5, "h", "2.5 h")]
    public void Quantities_convert_to_US_units(double value, string unit, string shown) =>
        Assert.Equal(shown, new Formats(TimeZoneInfo.Utc, UnitSystem.Us).Quantity(value, unit));

    [Fact]
    public void Times_are_in_the_plants_zone() =>
        Assert.Equal(
            "2 Jul 2026, 01:30",
            new Formats(TimeZoneInfo.FindSystemTimeZoneById("Europe/Prague"), UnitSystem.Metric).Time(
                new(2026, 7, 1, 23, 30, 0, TimeSpan.Zero)
            )
        );

    [Theory]
    [InlineData(0.125, "12.5%")]
    [InlineData(1e-12, "0%")]
    [InlineData(7, "100%")]
    [InlineData(double.NaN, "0%")]
    public void A_share_is_always_a_valid_CSS_length(double share, string css) =>
        Assert.Equal(css, Formats.CssShare(share));

    [Theory]
    [InlineData("worst_at_m", "Worst at", "m")]
    [InlineData("energy_mj", "Energy", "MJ")]
    [InlineData("spectrum_factor", "Spectrum factor", "")]
    [InlineData("m", "M", "")]
    public void A_figures_name_gives_its_label_and_unit(string key, string label, string unit) =>
        Assert.Equal((label, unit), FigureNames.Read(key));

    [Fact]
    public void A_due_date_comes_with_its_range() =>
        Assert.Equal(
            new("25 Jan 2026", "in 20 days", "20 Jan 2026 to 4 Feb 2026"),
            DueText.Of(Sketch.Rope with { Forecast = Sketch.In(20, 15, 30) }, Sketch.Today)
        );

    [Fact]
    public void A_far_date_is_no_comfort_where_the_past_or_the_present_is_unknown()
    {
        var far = Sketch.Rope with { Forecast = Sketch.In(9000, 8000, null), Status = Status.Unknown };

        Assert.Equal("Not known", DueText.Of(far with { EarlierUse = null }, Sketch.Today).When);
        Assert.Equal("Not known", DueText.Of(far with { Freshness = Freshness.Stale }, Sketch.Today).When);
        Assert.Equal(
            "or sooner",
            DueText.Of(far with { EarlierUse = null, Status = Status.Watch }, Sketch.Today).Distance
        );
    }

    [Fact]
    public void Each_status_has_its_own_word_and_icon()
    {
        Assert.Equal(
            ["Overdue", "Replace soon", "Watch", "Unknown", "OK"],
            StatusLook.MostUrgentFirst.Select(status => status.Label())
        );
        Assert.Distinct(StatusLook.MostUrgentFirst.Select(status => status.Icon()));
    }
}
