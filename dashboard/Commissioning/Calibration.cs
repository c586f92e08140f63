using CraneMonitor.Life;

namespace CraneMonitor.Dashboard.Commissioning;

/// <summary>The straight line from a sensor's raw reading to the load.</summary>
public sealed record Calibration(double Scale, double Offset)
{
    // An error in either point grows with the distance beyond them, so close points give a wrong load at rated.
    private const double LeastShareOfRated = 0.2;
    private const double LeastShareOfReading = 0.01;

    /// <param name="rated">The rated load, in the unit of the known loads.</param>
    /// <exception cref="InputException">The points are too close.</exception>
    public static Calibration Through((double Raw, double Known) first, (double Raw, double Known) second, double rated)
    {
        var (rise, run) = (second.Known - first.Known, second.Raw - first.Raw);
        if (first.Known < 0 || second.Known < 0)
        {
            throw new InputException("A known load cannot be negative. The empty hook is 0.");
        }

        if (rise == 0 || Math.Abs(rise) < LeastShareOfRated * rated * (1 - 1e-9))
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"The two loads are too close. They must differ by a fifth of the rated load, which is {LeastShareOfRated * rated:0.###}."
                )
            );
        }

        if (Math.Abs(run) <= LeastShareOfReading * Math.Max(Math.Abs(first.Raw), Math.Abs(second.Raw)))
        {
            throw new InputException(
                "The two readings are too close: they differ by 1 % or less. Check the tag, and wait for a new message before you take the second."
            );
        }

        return new(rise / run, first.Known - first.Raw * rise / run);
    }

    public double ValueAt(double raw) => raw * Scale + Offset;
}
