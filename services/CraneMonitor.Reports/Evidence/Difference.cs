using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Reports.Evidence;

/// <summary>A figure that a bundle states, and that its telemetry does not give.</summary>
/// <param name="Day">Null for the whole period.</param>
internal sealed record Difference(DateOnly? Day, string Figure, double Stated, double Found)
{
    public const string SampleCount = "samples";

    public bool IsOfSampleCount => Figure.Split(' ') is [_, SampleCount];

    public string Describe(string source)
    {
        var when = Day is { } day ? Wording.Date(day) : "the whole period";
        return FormattableString.Invariant(
            $"For {when}, {Figure} is stated as {Stated:G10}, but {source} gives {Found:G10}."
        );
    }

    public override string ToString() => Describe("the telemetry");
}
