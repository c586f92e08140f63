using Bunit;
using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Dashboard.Widgets;
using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Dashboard.Tests;

public class WorstCaseTests
{
    private static readonly ComponentLife Blind = Sketch.Rope with
    {
        Consumed = 0.5,
        Assumed = 0.3,
        Estimated = 0.1,
        Judged = 0.6,
        IsWorstCase = true,
    };

    [Theory]
    [InlineData(0.0, "up to 60 %", "20 % measured")]
    [InlineData(0.1, "up to 60 %", "20 % measured or entered")]
    [InlineData(null, "up to 60 % + earlier use", "20 % measured")]
    public void A_bar_tells_the_worst_case_from_what_is_known(double? earlier, string worst, string known)
    {
        using var context = new BunitContext();

        var bar = context.Render<LifeBar>(parameters =>
            parameters.Add(one => one.Part, Sketch.Row(Blind with { EarlierUse = earlier }))
        );

        Assert.Equal([worst, known], bar.FindAll(".life-figures > *").Select(figure => figure.TextContent));
        Assert.Equal(
            ["width:20%", "width:40%"],
            bar.FindAll(".life-track span").Select(one => one.GetAttribute("style"))
        );
    }

    [Fact]
    public void A_date_says_so_where_it_follows_from_a_worst_case()
    {
        var watched = Blind with { Status = Status.Watch, Forecast = Sketch.In(20, 15, 30) };
        var spent = Blind with { Status = Status.Overdue, Forecast = new(Outlook.LimitReached) };

        Assert.Equal("at worst", DueText.Of(watched, Sketch.Today).Distance);
        Assert.Equal("at worst", DueText.Of(spent, Sketch.Today).Distance);
        Assert.Equal("in 20 days", DueText.Of(watched with { Assumed = 0, Judged = 0.5 }, Sketch.Today).Distance);
    }
}
