using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Life.Assessment;
using MudBlazor;

namespace CraneMonitor.Dashboard.Doubts;

internal static class DoubtLook
{
    public const string Icon = Icons.Material.Filled.Troubleshoot;

    /// <summary>The CSS class that sets its colours.</summary>
    public static string Tone(this SignalDoubt doubt) =>
        doubt switch
        {
            { WithholdsOk: true } => Status.Unknown.Tone(),
            { Lasts: true } or { IsSensorFault: true } => Status.Watch.Tone(),
            _ => "tone-plain",
        };

    public static string When(this SignalDoubt doubt, Formats show)
    {
        var from = show.Time(doubt.From);
        var to = show.Time(doubt.To);
        if (doubt.Lasts)
        {
            return $"since {from}";
        }

        var end = show.DayOf(doubt.From) == show.DayOf(doubt.To) ? show.Clock(doubt.To)[..5] : to;
        return from == to ? from : $"{from} to {end}";
    }
}
