namespace CraneMonitor.Simulator.Faults;

internal enum SizeUnit
{
    Share,
    Factor,
    Metres,
    MetresPerSecond,
    Seconds,
}

/// <summary>What a kind of fault measures its size in, and which sizes it takes.</summary>
internal sealed record FaultSize(SizeUnit Unit, double Usual, double Lowest, double Highest)
{
    /// <summary>As the command line takes it.</summary>
    public string Text(double size) =>
        Unit switch
        {
            SizeUnit.Share => Text(size * 100, "%"),
            SizeUnit.Metres => Text(size * 1000, "mm"),
            SizeUnit.MetresPerSecond => Text(size * 1000, "mm/s"),
            SizeUnit.Seconds when size >= TimeSpan.SecondsPerDay => Text(size / TimeSpan.SecondsPerDay, "d"),
            SizeUnit.Seconds when size >= TimeSpan.SecondsPerHour => Text(size / TimeSpan.SecondsPerHour, "h"),
            SizeUnit.Seconds => Text(size, "s"),
            _ => Text(size, ""),
        };

    private static string Text(double amount, string unit) =>
        FormattableString.Invariant($"{amount:0.#########}{unit}");
}
