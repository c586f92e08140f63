using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Reports.Periods;

namespace CraneMonitor.Reports.Pdf;

/// <summary>Each motion's nameplate at issue, below any other that it had in the period.</summary>
internal sealed class NameplateChapter(Pages pages, Period period, MachineUsage usage)
{
    public void Write()
    {
        pages.Heading("1. Nameplate");
        pages.Table(
            [
                ("Motion", 18),
                ("Kind", 8),
                (">Rated load", 12),
                (">Speed, m/s", 11),
                (">Travel, m", 10),
                (">Design group", 14),
                (">Measured duty", 14),
                (">Highest load ever", 16),
            ],
            usage.Definition.Motions.SelectMany(Rows)
        );
    }

    private static string[] Plate(Motion motion) =>
        [
            ContractJson.NameOf(motion.Kind),
            motion.HasLoad ? Words.Load(motion, motion.RatedLoad) : Words.None,
            Wording.Number(motion.Speed),
            motion.Travel is { } travel ? Wording.Number(travel) : Words.None,
            motion.Group is { } group ? $"{group.Name} ({group.FemName})" : Words.None,
        ];

    private IEnumerable<object[]> Rows(Motion motion)
    {
        long? since = null;
        foreach (var until in usage.Definition.Lineage.Eras.Select(era => era.Until))
        {
            var plate = PlateAt(motion, until - 1);
            if (plate.SequenceEqual(PlateAt(motion, until)))
            {
                continue;
            }

            if (until > period.Start && (since ?? long.MinValue) < period.End)
            {
                yield return [$"{motion.Name}, until {Clock(until)}", .. plate, Words.None, Words.None];
            }

            since = until;
        }

        var name = since is { } time ? $"{motion.Name}, since {Clock(time)}" : motion.Name;
        var life = usage.View.Life.Motions[motion.Id];
        yield return [name, .. Plate(motion), life.DutyGroup ?? Words.None, Highest(motion, life.HighestLoadKg)];
    }

    private static object Highest(Motion motion, double? kg) =>
        motion.HasLoad && kg is { } load
            ? new Marked(Words.Load(motion, load), load > motion.RatedLoad ? Tone.Warning : Tone.Plain)
            : Words.None;

    private string[] PlateAt(Motion motion, long time) =>
        Plate(usage.Definition.MotionAsOf(motion, period.Local(time)));

    private string Clock(long time) => period.Clock(period.Local(time));
}
