namespace CraneMonitor.Simulator;

/// <summary>Ways in which sound machines and their sensors differ from the plain simulation. None is a fault.</summary>
internal sealed record Variations
{
    /// <summary>The most that the load is off, as a share of rated, where that is above the plain 0.2 %.</summary>
    public double LoadNoise
    {
        get;
        init => field = Within(value, 0, 0.05);
    }

    /// <summary>The most that the position is off, where that is above the plain 0.7 mm.</summary>
    public double PositionNoiseM
    {
        get;
        init => field = Within(value, 0, 0.05);
    }

    /// <summary>The most that the speed is off, at rest too, as a share of rated.</summary>
    public double SpeedNoise
    {
        get;
        init => field = Within(value, 0, 0.05);
    }

    /// <summary>How far a load's weight first swings, as a share of itself. A heavy one can swing past rated.</summary>
    public double Swing
    {
        get;
        init => field = Within(value, 0, 0.5);
    }

    /// <summary>The share of the powered moves that end in several short taps of the button.</summary>
    public double Inching
    {
        get;
        init => field = Within(value, 0, 1);
    }

    /// <summary>
    /// The gateway reads all signals at this rate, whatever the density, and sees nothing in between. The period is
    /// rounded to a millisecond.
    /// </summary>
    public double? PollHz
    {
        get;
        init => field = value is { } rate ? Within(rate, 0.2, 20) : null;
    }

    public long? PollPeriodMs => PollHz is { } rate ? (long)Math.Round(1000 / rate) : null;

    private static double Within(double value, double lowest, double highest) =>
        value >= lowest && value <= highest
            ? value
            : throw new ArgumentOutOfRangeException(nameof(value), value, $"It must be from {lowest} to {highest}.");
}
