using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Pass;
using CraneMonitor.Reports.Periods;

namespace CraneMonitor.Reports.Pdf;

/// <summary>What the machine is, what it did, and what that has cost its parts.</summary>
internal sealed class UseChapters(Pages pages, Period period, MachineUsage usage)
{
    private const int MostRopeCells = 240;

    private readonly List<Motion> _lifting = [.. usage.Definition.Motions.Where(motion => motion.HasLoad)];

    public static void MotionTable(Pages pages, MachineUsage usage, int most)
    {
        pages.Table(
            [
                ("Motion", 17),
                (">Lifts", 9),
                (">Starts", 9),
                (">Running, h", 11),
                (">Distance, m", 12),
                (">Full load S, h", 12),
                (">Factor km", 12),
                (">Observed", 10),
                (">Gaps, h", 9),
            ],
            usage.Definition.Motions.Take(most).Select(Row)
        );
        pages.Note(
            $"Observed is the share of calendar time with data; the rest was switched off, outside working hours or missed.{(usage.Definition.Motions.Count > most ? " The chapters have the other motions." : "")}"
        );

        object[] Row(Motion motion)
        {
            var use = usage.Total.Motions[motion.Id];
            return
            [
                Pages.Clip(motion.Name, 32),
                motion.HasLoad ? Words.Fixed(use.Lifts) : Words.None,
                Words.Fixed(use.Starts),
                Words.Hours(use.RunningH),
                Words.Fixed(use.DistanceM),
                motion.HasLoad ? Words.Hours(use.FullLoadH) : Words.None,
                motion.HasLoad ? Words.SpectrumFactor(use.FullLoadH, use.RunningH) : Words.None,
                Wording.Percent(usage.ObservedShare[motion.Id]),
                new Marked(Words.Hours(use.GapH), use.GapH > 0 ? Tone.Warning : Tone.Plain),
            ];
        }
    }

    public static void PartTable(Pages pages, MachineUsage usage, int most, int longestName)
    {
        pages.Table(
            [
                ("Part", 25),
                (">Used in the period", 14),
                (">Consumed at issue", 13),
                (">Estimated for gaps", 13),
                (">Limit likely", 12),
                (">At the earliest", 11),
                (">Status", 12),
            ],
            usage
                .Parts.Take(most)
                .Select(part =>
                    (object[])
                        [
                            Pages.Clip(usage.NameOf(part.Id), longestName),
                            WorstCase.InPeriod(part, usage.Total.LifeUsed[part.Id]),
                            Words.Consumed(part),
                            Words.Estimated(part),
                            WorstCase.Due(part),
                            part.Forecast.Early is { } early ? Wording.Date(early) : Words.None,
                            Words.Of(part.Status),
                        ]
                )
        );
        if (usage.Parts.Take(most).Any(part => part.IsWorstCase))
        {
            pages.Note(
                "\"Up to\" is a worst case, and no measurement. As an estimate it includes the consumed figure, "
                    + "but no unstated earlier use."
            );
        }
    }

    public void Write()
    {
        new NameplateChapter(pages, period, usage).Write();
        Duty();
        Account();
        Parts();
        Ropes();
    }

    private static string Band(int band) => band == LoadBands.Count - 1 ? $"> {band * 10}" : $"≤ {band * 10 + 10}";

    private void Duty()
    {
        pages.Heading("2. Lifts, hours and load spectrum");
        MotionTable(pages, usage, int.MaxValue);
        foreach (
            var motion in _lifting.Where(motion =>
                usage.Total.Motions[motion.Id] is { RunningH: > 0 } or { Lifts: > 0 }
            )
        )
        {
            var (use, byMonth) = (usage.Total.Motions[motion.Id], period.To.DayNumber - period.From.DayNumber > 92);
            var lifts = usage.Days.ToLookup(day => Bucket(day.From), day => day.Motions[motion.Id].Lifts);
            List<Bar> overTime =
            [
                .. Enumerable
                    .Range(0, period.To.DayNumber - period.From.DayNumber + 1)
                    .Select(day => Bucket(period.From.AddDays(day)))
                    .Distinct()
                    .Select(label => new Bar(label, lifts[label].Sum())),
            ];
            pages.Caption($"{motion.Name}: lifts by {(byMonth ? "month" : "day")}");
            pages.Chart(100, (canvas, area) => Charts.Columns(canvas, area, overTime, "", ""));
            pages.Caption($"{motion.Name}: running time by load");
            pages.Chart(105, (canvas, area) =>
                Charts.Columns(
                    canvas,
                    area,
                    [.. use.RunningHByLoad.Select((hours, band) => new Bar(Band(band), hours, band >= 10))],
                    "h",
                    "Load in bands of 10 % of rated. Red is above rated."
                )
            );
            pages.Table(
                [("Load, %", 10), .. Enumerable.Range(0, LoadBands.Count).Select(band => (">" + Band(band), 8.0))],
                [
                    ["Hours", .. use.RunningHByLoad.Select(hours => Words.Fixed(hours, hours < 100 ? 2 : 0))],
                    ["Lifts", .. use.LiftsByLoad.Select(count => Words.Fixed(count))],
                ]
            );

            string Bucket(DateOnly day) => Wording.Date(day)[..(byMonth ? 7 : 10)];
        }
    }

    private void Account()
    {
        pages.Heading("3. Working period, year by year");
        foreach (var account in usage.WorkingPeriods.GroupBy(line => line.Component))
        {
            pages.Caption(usage.NameOf(account.Key));
            pages.Table(
                [
                    ("From", 11),
                    ("To", 11),
                    (">Observed", 10),
                    (">Running, h", 11),
                    (">Factor km", 10),
                    (">S, h", 9),
                    (">Earlier, h", 10),
                    (">Σ S, h", 11),
                    (">D, h", 8),
                    (">D − Σ S, h", 12),
                ],
                account.Select(line =>
                    (object[])
                        [
                            Wording.Date(line.From),
                            Wording.Date(line.To),
                            Wording.Percent(line.ObservedShare),
                            Words.Hours(line.RunningH),
                            Words.SpectrumFactor(line.FullLoadH, line.RunningH),
                            Words.Hours(line.FullLoadH),
                            line.EarlierH is { } earlier ? Words.Hours(earlier) : new Marked("unknown", Tone.Warning),
                            (line.EarlierH is null ? "≥ " : "") + Words.Hours(line.TotalH),
                            Words.Fixed(line.LimitH),
                            new Marked(
                                (line.EarlierH is null ? "≤ " : "") + Words.Hours(line.LimitH - line.TotalH),
                                line.TotalH >= line.LimitH ? Tone.Alarm : Tone.Plain
                            ),
                        ]
                )
            );
            var (part, limit) = (usage.Parts.First(one => one.Id == account.Key), account.Last().LimitH);
            if (part.Estimated + part.EnteredUse > 0)
            {
                var estimate = $"{(part.IsWorstCase ? "up to " : "")}{Words.Hours(part.Estimated * limit)}";
                pages.Text(
                    $"Not in the table: at issue, {estimate} h are estimated and "
                        + $"{Words.Hours(part.EnteredUse * limit)} h entered for time that was not observed.",
                    Tone.Warning,
                    8
                );
            }

            if (part.Assumed > 0)
            {
                pages.Text(
                    $"About {Words.Hours(part.Assumed * limit)} h of Σ S at issue are no measurement. "
                        + "They are a worst case, counted while a sensor had failed.",
                    Tone.Warning,
                    8
                );
            }
        }

        pages.Note(
            usage.WorkingPeriods.Count == 0
                ? "The machine file gives no design working period."
                : "S is the year's full-load hours: the spectrum factor km times the running time. Σ S adds the earlier use and all that was measured since, also before this period. It begins anew at an overhaul. D is the design working period."
        );
        if (usage.WorkingPeriods.Count > 0 && usage.Definition.Lineage.Eras.Count > 0)
        {
            pages.Note(
                "The machine has been modified. Each hour counts against the rated load of its time, and D is that at "
                    + "the line's end. Where D has changed, Σ S keeps its share of D."
            );
        }
    }

    private void Parts()
    {
        pages.Heading("4. Parts: consumed life and forecast");
        foreach (var some in usage.Parts.Chunk(40))
        {
            pages.Chart((some.Length + 1) * Charts.LifeRowHeight + 4, (canvas, area) =>
                Charts.Life(canvas, area, usage, some)
            );
        }

        PartTable(pages, usage, int.MaxValue, longestName: 200);
        pages.Note(
            "Use in the period is what the signals gave, with any running at an assumed load, over every part that was "
                + "fitted in that place. The other columns are for the part in place on the day of issue."
        );
        foreach (var same in usage.Parts.Where(part => part.Status != Status.Ok).GroupBy(part => part.Reason))
        {
            pages.Text($"{string.Join(", ", same.Select(part => usage.NameOf(part.Id)))}. {same.Key}", size: 7.8);
        }
    }

    private void Ropes()
    {
        pages.Heading("5. Rope map");
        foreach (var (id, map) in usage.RopeMaps)
        {
            var worst = map.Damage.DefaultIfEmpty().Max();
            if (worst <= 0)
            {
                pages.Text($"{usage.NameOf(id)}: no wear has been measured yet.");
                continue;
            }

            var size = (map.Damage.Count + MostRopeCells - 1) / MostRopeCells;
            List<Bar> cells =
            [
                .. map
                    .Damage.Chunk(size)
                    .Select(
                        (cell, index) =>
                            new Bar(
                                Words.Fixed((index + 0.5) * size * map.SegmentM, 1),
                                100 * cell.Max(),
                                cell.Max() >= 0.9 * worst
                            )
                    ),
            ];
            var at = usage.Parts.First(part => part.Id == id).Figures.GetValueOrDefault("worst_at_m");
            pages.Caption(
                $"{usage.NameOf(id)}: counted wear at issue is worst {Words.Fixed(at, 1)} m from the fixed end, at {Wording.Percent(worst)}"
            );
            pages.Chart(125, (canvas, area) =>
                Charts.Columns(
                    canvas,
                    area,
                    cells,
                    "%",
                    "Metres from the fixed end. Look first at the red stretches, which are within a tenth of the worst."
                )
            );
        }

        if (usage.RopeMaps.Count == 0)
        {
            pages.Note("The machine file describes no rope.");
        }
    }
}
