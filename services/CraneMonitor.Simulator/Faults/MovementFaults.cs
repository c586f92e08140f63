using CraneMonitor.Life.Telemetry;
using static CraneMonitor.Life.Telemetry.SignalSet;

namespace CraneMonitor.Simulator.Faults;

/// <summary>Faults of the brake, the position and the speed, on any kind of motion.</summary>
internal static class MovementFaults
{
    public static IEnumerable<FaultKind> All { get; } =
    [
        new("brake-inverted", "The brake reads open when it is closed, and the reverse.", Inverted) { Needs = [Brake] },
        new("brake-stuck-open", "The brake always reads open.", site => BrakeReads(site, Switch.Off))
        {
            Needs = [Brake],
        },
        new("brake-stuck-closed", "The brake always reads closed.", site => BrakeReads(site, Switch.On))
        {
            Needs = [Brake],
        },
        new("brake-stops", "The brake's state is no longer sent.", site => BrakeReads(site, Switch.NotSent))
        {
            Needs = [Brake],
        },
        new("brake-slips", "The motion creeps back at this speed behind its closed brake.", BrakeSlip.Of)
        {
            Needs = [Position, Brake],
            Size = new(SizeUnit.MetresPerSecond, 0.01, 0.0005, 0.2),
            ChangesTheWork = true,
        },
        new("position-gain", "The position is multiplied by this. 1000 is mm sent as m.", PositionScaled)
        {
            Needs = [Position],
            Size = new(SizeUnit.Factor, 1000, 0.0001, 10_000),
        },
        new("position-reversed", "The position counts from the other end of the travel.", Reversed)
        {
            Needs = [Position],
        },
        new("position-noise", "The position is off by up to this much either way.", site => new PositionNoise(site))
        {
            Needs = [Position],
            Size = new(SizeUnit.Metres, 0.005, 0.0005, 0.2),
        },
        new("position-frozen", "The position keeps its last value.", Frozen) { Needs = [Position] },
        new("position-stops", "The position is no longer sent.", site => PositionReads(site, double.NaN))
        {
            Needs = [Position],
        },
        new("encoder-reset", "The power fails at the next rest, and the position restarts from 0.", EncoderReset.Of)
        {
            Needs = [Position],
        },
        new("speed-gain", "The speed is multiplied by this. 60 is m/min sent as m/s.", SpeedScaled)
        {
            Needs = [Speed],
            Size = new(SizeUnit.Factor, 60, 0.0001, 10_000),
        },
        new("speed-stuck", "The speed always reads this share of rated.", SpeedStuck)
        {
            Needs = [Speed],
            Size = new(SizeUnit.Share, 0, 0, 1),
        },
        new("speed-stops", "The speed is no longer sent.", site => SpeedReads(site, double.NaN)) { Needs = [Speed] },
    ];

    private static FaultEffect Inverted(FaultSite site) =>
        site.Each(sample => WithBrake(sample, sample.BrakeClosed == Switch.On ? Switch.Off : Switch.On));

    private static FaultEffect BrakeReads(FaultSite site, Switch closed) =>
        site.Each(sample => WithBrake(sample, closed));

    private static Sample WithBrake(in Sample sample, Switch closed) =>
        sample with
        {
            BrakeClosed = Reading.Replaced(sample.BrakeClosed, closed),
        };

    private static FaultEffect PositionScaled(FaultSite site) =>
        site.Each(sample => sample with { PositionM = Reading.Scaled(sample.PositionM, site.Size) });

    private static FaultEffect Reversed(FaultSite site)
    {
        var bothEnds = 2 * site.Motion.LowestPosition + site.Sensors.Axis.Span;
        return site.Each(sample => site.Sensors.AddPosition(sample with { PositionM = -sample.PositionM }, bothEnds));
    }

    private static FaultEffect Frozen(FaultSite site) => PositionReads(site, site.ReadingAt(site.Onset).PositionM);

    private static FaultEffect PositionReads(FaultSite site, double position) =>
        site.Each(sample => sample with { PositionM = Reading.Replaced(sample.PositionM, position) });

    private static FaultEffect SpeedScaled(FaultSite site) =>
        site.Each(sample => sample with { SpeedMps = Reading.Scaled(sample.SpeedMps, site.Size) });

    private static FaultEffect SpeedStuck(FaultSite site) =>
        SpeedReads(site, Reading.Scaled(site.Motion.Speed, site.Size));

    private static FaultEffect SpeedReads(FaultSite site, double speed) =>
        site.Each(sample => sample with { SpeedMps = Reading.Replaced(sample.SpeedMps, speed) });
}
