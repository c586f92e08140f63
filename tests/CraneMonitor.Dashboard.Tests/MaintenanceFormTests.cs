using Bunit;
using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Dashboard.Maintenance;
using CraneMonitor.Dashboard.Parts;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage;

namespace CraneMonitor.Dashboard.Tests;

public class MaintenanceFormTests
{
    [Fact]
    public void A_length_typed_in_feet_is_recorded_in_metres_and_stays_as_typed()
    {
        using var context = new BunitContext();
        double? metres = null;
        var field = context.Render<NumberField>(parameters =>
            parameters
                .AddCascadingValue(new Formats(TimeZoneInfo.Utc, UnitSystem.Us))
                .Add(one => one.Label, "Length")
                .Add(one => one.Unit, "m")
                .Add(one => one.ValueChanged, value => metres = value)
        );

        field.Find("input").Input("12.50");

        Assert.Equal(3.81, metres.Value, 9);
        Assert.Equal(("12.50", "ft"), (field.Find("input").GetAttribute("value"), field.Find(".unit").TextContent));
    }

    [Fact]
    public void A_time_is_the_plants_also_where_its_clocks_change()
    {
        var prague = TimeZoneInfo.FindSystemTimeZoneById("Europe/Prague");

        Assert.Equal(new DateTime(2026, 1, 5, 9, 0, 0), prague.InstantOf(new(2026, 1, 5, 10, 0, 0)).UtcDateTime);
        Assert.Equal(new DateTime(2026, 10, 25, 0, 30, 0), prague.InstantOf(new(2026, 10, 25, 2, 30, 0)).UtcDateTime);
        Assert.Throws<InputException>(() => prague.InstantOf(new(2026, 3, 29, 2, 30, 0)));
    }

    [Theory]
    [InlineData(1, 300)]
    [InlineData(1.5, 200)]
    [InlineData(0.001, null)]
    public void What_if_scales_the_time_that_is_left(double wearFactor, int? days)
    {
        var part = Sketch.Rope with
        {
            Consumed = 0.6,
            Estimated = 0.1,
            Judged = 0.7,
            Forecast = new(Outlook.Dated, PerDay: 0.001),
        };

        Assert.Equal(days, WhatIf.Limit(part, Sketch.Today, wearFactor)?.DayNumber - Sketch.Today.DayNumber);
    }
}
