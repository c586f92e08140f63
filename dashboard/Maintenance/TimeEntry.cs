using CraneMonitor.Life;

namespace CraneMonitor.Dashboard.Maintenance;

/// <summary>
/// A time in a form, to the second and in the plant's zone. One that was filled in for the user and left alone keeps
/// its exact instant, with its milliseconds and also in the hour that autumn repeats.
/// </summary>
public sealed class TimeEntry
{
    private readonly TimeZoneInfo _zone;
    private readonly DateTimeOffset? _given;
    private readonly DateTime? _givenAsShown;

    internal TimeEntry(TimeZoneInfo zone, DateTimeOffset? given = null)
    {
        _zone = zone;
        _given = given;
        if (given is { } instant)
        {
            var local = TimeZoneInfo.ConvertTime(instant, zone).DateTime;
            _givenAsShown = local.AddTicks(-(local.Ticks % TimeSpan.TicksPerSecond));
            Shown = _givenAsShown;
        }
    }

    internal DateTime? Shown { get; set; }

    /// <param name="what">What it is, as in "when the span begins".</param>
    internal DateTimeOffset Read(string what)
    {
        var shown = Shown ?? throw new InputException($"Give {what}.");
        return shown == _givenAsShown ? _given!.Value : _zone.InstantOf(shown);
    }
}
