using CraneMonitor.Dashboard.Widgets;
using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Dashboard.Tests;

/// <summary>A sound rope with current data, to be altered by each test.</summary>
internal static class Sketch
{
    public static DateOnly Today { get; } = new(2026, 1, 5);

    public static ComponentLife Rope { get; } =
        new(
            "hoist/rope",
            "Rope",
            "rope",
            0.5,
            0,
            Status.Ok,
            "",
            0.5,
            0,
            null,
            Freshness.Live,
            null,
            1,
            new(Outlook.TooLittleData),
            new Dictionary<string, double>(),
            []
        )
        {
            Judged = 0.5,
        };

    public static Forecast In(int likely, int early, int? late) =>
        new(
            Outlook.Dated,
            Today.AddDays(likely),
            Today.AddDays(early),
            late is null ? null : Today.AddDays(late.Value),
            0.01
        );

    public static PartRow Row(ComponentLife life) =>
        new(
            Examples.Stacker,
            Examples.Stacker.FindComponent("hoist/rope"),
            life,
            1,
            DateTimeOffset.FromUnixTimeMilliseconds(MotionScript.Monday)
        );
}
