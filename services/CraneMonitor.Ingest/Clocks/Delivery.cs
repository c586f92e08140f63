using CraneMonitor.Ingest.Messages;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Ingest.Clocks;

/// <summary>Samples of one motion that one message brought, in time order.</summary>
internal sealed class Delivery(Decoded source, MotionSeries series)
{
    private HashSet<long>? _keptOut;

    public Decoded Source => source;

    public MotionSeries Series => series;

    /// <summary>Its batch has been stored.</summary>
    public bool IsStored { get; set; }

    public bool IsWhole => _keptOut is null;

    public long First => series.Samples[0].Time;

    public long Last => series.Samples[^1].Time;

    public void KeepOut(long time) => (_keptOut ??= []).Add(time);

    public bool KeepsOut(long time) => _keptOut?.Contains(time) == true;

    public MotionSeries Rest() =>
        IsWhole ? series : series with { Samples = [.. series.Samples.Where(sample => !KeepsOut(sample.Time))] };

    /// <summary>Of the samples that are kept out.</summary>
    public FaultNote Note() =>
        new(
            series.Machine,
            series.Motion,
            Life.Maintenance.ArrivalFaultKind.ClockWentBack,
            _keptOut!.Min(),
            _keptOut!.Max(),
            _keptOut!.Count
        );
}
