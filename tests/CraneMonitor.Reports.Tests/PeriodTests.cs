using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Reports.Issuing;
using CraneMonitor.Reports.Periods;
using CraneMonitor.Storage.Machines;
using CsCheck;

namespace CraneMonitor.Reports.Tests;

public class PeriodTests
{
    [Fact]
    public async Task Any_period_has_its_own_days_and_adjoining_ones_add_up_across_a_replacement()
    {
        await using var plant = await TestPlant.OpenAsync();
        await plant.ReplaceRopeAsync(2);
        await plant.UpdateAsync();

        await CsCheck.Check.SampleAsync(
            Gen.Int[-1, 7].Array[3],
            async days =>
            {
                Array.Sort(days);
                var (first, second, both) = (
                    await UseAsync(days[0], days[1]),
                    await UseAsync(days[1] + 1, days[2] + 1),
                    await UseAsync(days[0], days[2] + 1)
                );
                var trips = Enumerable.Range(0, 6).Where(day => day >= days[0] && day <= days[1]).Sum(day => day + 1);
                Assert.Equal(trips, first.Motions["hoist"].Lifts);
                Assert.Equal(trips * 20, first.Motions["hoist"].DistanceM, 6);
                Assert.Equal(trips > 0, first.LifeUsed["hoist/rope"] > 0);
                Assert.Equal(
                    both.Motions["hoist"].RunningH,
                    first.Motions["hoist"].RunningH + second.Motions["hoist"].RunningH,
                    12
                );
                Assert.All(both.LifeUsed, part =>
                    Assert.Equal(part.Value, first.LifeUsed[part.Key] + second.LifeUsed[part.Key], 12)
                );
            },
            seed: "0000000000a1",
            iter: 25,
            threads: 1
        );

        async Task<Use> UseAsync(int from, int to) =>
            (
                await plant.UsageAsync(
                    Wording.Date(TestPlant.FirstDay.AddDays(from)),
                    Wording.Date(TestPlant.FirstDay.AddDays(to))
                )
            ).Total;
    }

    [Fact]
    public async Task The_account_has_a_line_for_each_year_and_begins_anew_at_an_overhaul()
    {
        await using var plant = await TestPlant.OpenAsync();
        await plant
            .Get<MachineCatalog>()
            .SaveAsync(
                TestPlant.Id,
                "new_at_start: true\nmotions:\n  hoist: { rated_load: 2000 kg, group: M5, speed: 0.5 m/s }",
                "test",
                TestPlant.Cancel
            );
        await plant
            .Get<MaintenanceBook>()
            .RecordAsync(
                TestPlant.Admin,
                TestPlant.Id,
                new(
                    "hoist/working-period",
                    new Overhaul(800),
                    DateTimeOffset.FromUnixTimeMilliseconds(TestPlant.Start + 9 * TestPlant.Day / 2)
                ),
                TestPlant.Cancel
            );
        await plant.UpdateAsync();

        // A trip is 20 s at half the rated load, so 2.5 full-load seconds. There are 6 in 2025, and 15 in 2026, of which 6 follow the overhaul.
        Assert.Equal(
            [(2025, 15, 15, 1600), (2026, 37.5, 15, 800)],
            (await plant.UsageAsync()).WorkingPeriods.Select(line =>
                (
                    line.To.Year,
                    Math.Round(line.FullLoadH * 3600, 6),
                    Math.Round(line.TotalH * 3600, 6),
                    Math.Round(line.LimitH, 6)
                )
            )
        );
    }

    [Fact]
    public async Task Silence_and_a_ledger_that_is_behind_are_said()
    {
        await using var plant = await TestPlant.OpenAsync();
        Assert.StartsWith("The ledger is behind", (await plant.UsageAsync()).Doubts[0], StringComparison.Ordinal);

        await plant.UpdateAsync();
        plant.Clock.Advance(TimeSpan.FromDays(60));
        var silent = await plant.UsageAsync("2026-02-01", "2026-02-28");

        Assert.Equal(0, silent.ObservedShare["hoist"]);
        Assert.StartsWith("No data came on 28 of the period's 28 days", silent.Doubts[0], StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_command_without_the_servers_zone_leaves_the_ledger_in_it()
    {
        await using var plant = await TestPlant.OpenAsync();
        await plant.UpdateAsync();
        await plant.ReopenAsync("Plant:Zone=UTC");

        var lines = await File.ReadAllLinesAsync(
            await plant.IssueAsync("csv", "2025-12-30", "2025-12-30"),
            TestPlant.Cancel
        );

        Assert.Contains(lines, line =>
            line.StartsWith("2025-12-30,crane,hoist,2,", StringComparison.Ordinal)
            && line.EndsWith("Europe/Prague,", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task Bad_input_names_its_cause_and_leaves_no_file()
    {
        await using var plant = await TestPlant.OpenAsync();
        (ReportOrder Order, string Cause)[] cases =
        [
            (new("docx"), "pdf, xlsx, csv or zip"),
            (new("pdf", "crame"), "no machine 'crame'"),
            (new("pdf", From: "03/04/2026"), "Give a day as"),
            (new("pdf", From: "2026-02-02", To: "2026-02-01"), "after its last day"),
            (new("csv", To: "9999-12-31"), "1970 to 2199"),
            (new("pdf", Lifts: true), "only in csv and xlsx"),
        ];

        await Assert.AllAsync(cases, async bad =>
            Assert.Contains(
                bad.Cause,
                (
                    await Assert.ThrowsAsync<InputException>(() =>
                        plant
                            .Get<ReportDesk>()
                            .IssueAsync(
                                TestPlant.Admin,
                                bad.Order,
                                plant.Folder[$"out{bad.GetHashCode()}"],
                                cancel: TestPlant.Cancel
                            )
                    )
                ).Message,
                StringComparison.Ordinal
            )
        );
        Assert.Empty(Directory.GetFiles(plant.Folder.Path, "out*"));
    }
}
