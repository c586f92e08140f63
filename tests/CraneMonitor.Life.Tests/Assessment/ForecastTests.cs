using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Life.Tests.Assessment;

public class ForecastTests
{
    private static readonly DateOnly Today = new(2026, 3, 1);

    [Fact]
    public void A_steady_rate_gives_its_date_with_a_range_of_15_percent()
    {
        var forecast = Forecast.From(0.54, Today, Days(28, _ => 0.002));

        Assert.Equal(
            (Outlook.Dated, Today.AddDays(230), Today.AddDays(200), Today.AddDays(270)),
            (forecast.Outlook, forecast.Likely, forecast.Early, forecast.Late)
        );
    }

    [Fact]
    public void Idle_days_count_and_unobserved_days_do_not()
    {
        Assert.Equal(Today.AddDays(700), Forecast.From(0.5, Today, Days(28, day => day % 7 < 5 ? 0.001 : 0)).Likely);
        Assert.Equal(
            Today.AddDays(500),
            Forecast
                .From(
                    0.5,
                    Today,
                    [
                        .. Days(28, day => day % 7 < 5 ? 0.001 : 0)
                            .Select(day => day with { KnownDays = day.Used > 0 ? 1 : 0 }),
                    ]
                )
                .Likely
        );
    }

    [Fact]
    public void Only_the_last_four_weeks_count() =>
        Assert.Equal(Today.AddDays(500), Forecast.From(0.5, Today, Days(100, day => day < 72 ? 0.005 : 0.001)).Likely);

    [Fact]
    public void A_busier_last_week_sets_the_early_date() =>
        Assert.Equal(Today.AddDays(50), Forecast.From(0.5, Today, Days(28, day => day < 21 ? 0.001 : 0.01)).Early);

    [Theory]
    [InlineData(0.5, 6, 0.001, Outlook.TooLittleData)]
    [InlineData(0.5, 28, 0, Outlook.OverFiftyYears)]
    [InlineData(0.5, 28, 1e-300, Outlook.OverFiftyYears)]
    [InlineData(0.5, 28, 0.5 / (51 * 365.25), Outlook.OverFiftyYears)]
    [InlineData(1.2, 2, 0.001, Outlook.LimitReached)]
    public void There_is_no_date_where_one_would_be_silly(double used, int days, double rate, Outlook outlook)
    {
        var forecast = Forecast.From(used, Today, Days(days, _ => rate));

        Assert.Equal((outlook, null), (forecast.Outlook, forecast.Likely));
    }

    [Fact]
    public void The_dates_are_always_in_order() => Rig.ForSeeds(200, random =>
        {
            var forecast = Forecast.From(
                random.NextDouble(),
                Today,
                Days(random.Next(7, 60), _ => Math.Pow(10, random.Between(-5, -1)))
            );

            Assert.True(
                Today <= forecast.Early
                    && forecast.Early <= forecast.Likely
                    && forecast.Likely <= (forecast.Late ?? DateOnly.MaxValue)
            );
        });

    [Theory]
    [InlineData("30 days", Status.Ok)]
    [InlineData("90 days", Status.ReplaceSoon)]
    public void A_forecast_inside_the_lead_time_makes_a_part_replace_soon(string leadTime, Status status)
    {
        // One per cent a day for ten days leaves ninety days, and 78 at the earliest.
        var life = Rig.Hoist($"kind: working-period, full_load_hours: 10000 s, lead_time: {leadTime}")
            .Analyze(TenDays());

        Assert.Equal((status, new DateOnly(2026, 1, 15).AddDays(90)), (life.Status, life.Part().Forecast.Likely));
    }

    [Fact]
    public void Unstated_earlier_use_gets_an_estimate_that_is_offered_and_not_counted()
    {
        var life = Rig.Parse(
                "in_service_since: 2025-01-05\nmotions: { hoist: { rated_load: 1000 kg, speed: 1 m/s, group: M1 } }"
            )
            .Analyze(TenDays());

        Near.Equal(365 * 100 / 360_000.0, life.Components[0].EarlierUseEstimate.Value, 1e-6);
        Near.Equal(10 * 100 / 360_000.0, life.Components[0].Consumed, 1e-9);

        // 100 s a day is 101 full-load hours in ten years, just over M1.
        Assert.Equal("M2", life.Motions["hoist"].DutyGroup);
    }

    [Theory]
    [InlineData("Europe/Prague", "2026-03-29", 23)]
    [InlineData("Europe/Prague", "2026-10-25", 25)]
    [InlineData("America/Havana", "2026-03-08", 23)] // it has no midnight
    [InlineData("America/Havana", "2026-11-01", 25)] // it has two
    public void Days_are_cut_in_the_plants_zone(string name, string date, int hours)
    {
        var (zone, day) = (TimeZoneInfo.FindSystemTimeZoneById(name), DateOnly.ParseExact(date, "yyyy-MM-dd"));
        var start = PlantDays.StartOf(day, zone);

        Assert.Equal(hours * 3_600_000L, PlantDays.StartOf(day.AddDays(1), zone) - start);
        Assert.Equal((day.AddDays(-1), day), (PlantDays.DayOf(start - 1, zone), PlantDays.DayOf(start, zone)));
    }

    private static List<Sample> TenDays() =>
        Enumerable
            .Range(0, 10)
            .Aggregate(new MotionScript(0), (script, _) =>
                script.RoundTrips(10, 1000, 10, 1).Silence(86_400 - 260, Switch.Off)
            )
            .Samples;

    private static List<DayUse> Days(int count, Func<int, double> used) =>
        [.. Enumerable.Range(0, count).Select(day => new DayUse(Today.AddDays(day - count), used(day), 1))];
}
