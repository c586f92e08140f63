using System.Globalization;
using ClosedXML.Excel;
using CraneMonitor.Reports.Tables;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Machines;
using UglyToad.PdfPig;

namespace CraneMonitor.Reports.Tests;

/// <summary>From 2025-12-30 to 2026-01-02 there are 2 + 3 + 4 + 5 = 14 trips: 560 s and 280 m.</summary>
public class FormatTests
{
    private const string From = "2025-12-30";
    private const string To = "2026-01-02";

    [Fact]
    public async Task The_dossier_has_the_figures_the_letters_and_a_summary_on_one_page()
    {
        await using var plant = await TestPlant.OpenAsync();
        await plant.ReplaceRopeAsync(2);
        await using var db = plant.Database();
        var at = TestPlant.Start + 2 * TestPlant.Day;
        db.Add(
            new Alert
            {
                Machine = TestPlant.Id,
                Subject = "hoist",
                Rule = "overload",
                Severity = Severity.Critical,
                Detail = "Too heavy.",
                StartedAt = at,
                LastAt = at,
                RaisedAt = at,
                SignedOffAt = at,
                SignedOffBy = "Šťastná",
            }
        );
        await db.SaveChangesAsync(TestPlant.Cancel);

        var pages = PagesOf(await plant.IssueAsync("pdf", From, To));

        var all = string.Join(' ', pages);
        Assert.Contains("Nameplate", pages[1], StringComparison.Ordinal);
        Assert.All([TestPlant.Name, "Hoist 14 28 0.16 280", "after ISO 12482", "Signature", "all signed off"], text =>
            Assert.Contains(text, pages[0], StringComparison.Ordinal)
        );
        Assert.All(
            ["Šťastná, 2025-12-31 00:30", "Replaced, part number R-1", "@Müller", "from the fixed end", "Σ S"],
            text => Assert.Contains(text, all, StringComparison.Ordinal)
        );
        Assert.All(pages, (page, index) =>
            Assert.Matches(
                $"2025-12-30 to 2026-01-02, both days included.*Key [0-9a-f]{{64}} Page {index + 1} of {pages.Count}",
                page
            )
        );
        Assert.DoesNotMatch("(?i)certified|simulated", all);
    }

    [Fact]
    public async Task Every_example_machine_fits_its_summary_on_one_page_and_the_demo_is_marked()
    {
        // The demo never runs on PostgreSQL.
        await using var plant = await TestPlant.OpenAsync("Postgres=");
        plant.Folder.Write("simulated.txt", "");
        await plant.ReopenAsync("Postgres=");
        await Assert.AllAsync(Examples.Ids, id =>
            plant.Get<MachineCatalog>().SaveAsync(id, Examples.Yaml(id), "test", TestPlant.Cancel)
        );

        var pages = PagesOf(await plant.IssueAsync("pdf", machine: null));

        Assert.Equal(
            Examples.Ids.Count() + 1,
            pages.Count(page =>
                page.Contains("Findings", StringComparison.Ordinal)
                && page.Contains("Inspector: name", StringComparison.Ordinal)
            )
        );
        Assert.All(pages, page => Assert.Contains("SIMULATED", page, StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_workbook_has_numbers_dates_and_text_that_stays_text()
    {
        await using var plant = await TestPlant.OpenAsync();

        using var book = new XLWorkbook(await plant.IssueAsync("xlsx", From, To, lifts: true));

        var total = book.Worksheet("Totals").RowsUsed().Single(row => row.Cell(3).GetString() == "hoist");
        Assert.Equal((TestPlant.Name, 14), (total.Cell(2).GetText(), total.Cell(4).Value.GetNumber()));
        Near.Equal(560 / 3600.0, total.Cell(6).Value.GetNumber(), 1e-9);
        Assert.Equal("Running time (h)", book.Worksheet("Totals").Cell(1, 6).GetText());
        var days = book.Worksheet("Days").RowsUsed().Where(row => row.Cell(3).GetString() == "hoist");
        Assert.Equal(
            Enumerable.Range(0, 4).Select(day => (new DateTime(2025, 12, 30).AddDays(day), day + 2.0)),
            days.Select(row => (row.Cell(1).Value.GetDateTime(), row.Cell(4).Value.GetNumber()))
        );
        Assert.Equal(
            (15, new DateTime(2025, 12, 30, 0, 30, 0)),
            (book.Worksheet("Lifts").RowsUsed().Count(), book.Worksheet("Lifts").Cell(2, 1).Value.GetDateTime())
        );
        Assert.Contains(book.Worksheet("About").CellsUsed(), cell =>
            cell.GetString().Contains("both days included", StringComparison.Ordinal)
        );
        Assert.DoesNotContain(book.Worksheets.SelectMany(sheet => sheet.CellsUsed()), cell => cell.HasFormula);
    }

    [Fact]
    public async Task CSV_is_plain_by_day_and_by_lift()
    {
        await using var plant = await TestPlant.OpenAsync();

        var days = await File.ReadAllLinesAsync(await plant.IssueAsync("csv", From, To), TestPlant.Cancel);
        var lifts = await File.ReadAllLinesAsync(
            await plant.IssueAsync("csv", From, To, lifts: true),
            TestPlant.Cancel
        );

        Assert.StartsWith("day,machine,motion,lifts,starts,running_h,distance_m,", days[0], StringComparison.Ordinal);
        Assert.Equal(14, days.Skip(1).Sum(line => int.Parse(line.Split(',')[3], CultureInfo.InvariantCulture)));
        Assert.Contains(days, line =>
            line.StartsWith("2025-12-30,crane,hoist,2,4,0.022222222,40,", StringComparison.Ordinal)
        );
        Assert.Equal(15, lifts.Length);
        Assert.Equal(
            "2025-12-30T00:30:00.000+01:00,2025-12-30T00:30:23.000+01:00,crane,hoist,23,1000,0.8,2025-12-30,2026-01-02,Europe/Prague,",
            lifts[1]
        );
    }

    [Theory]
    [InlineData("=1+1", "'=1+1")]
    [InlineData("@a,\"b\"", "\"'@a,\"\"b\"\"\"")]
    [InlineData("<b>", "<b>")]
    public void A_CSV_cell_stays_text(string text, string cell) => Assert.Equal(cell, CsvReport.Cell(text));

    /// <summary>Each page's words, line by line.</summary>
    internal static List<string> PagesOf(string path)
    {
        using var pdf = PdfDocument.Open(File.ReadAllBytes(path));
        return
        [
            .. pdf.GetPages()
                .Select(page =>
                    string.Join(
                        ' ',
                        page.GetWords()
                            .Where(word => !string.IsNullOrWhiteSpace(word.Text))
                            .OrderByDescending(word => Math.Round(word.Letters[0].StartBaseLine.Y))
                            .ThenBy(word => word.BoundingBox.Left)
                            .Select(word => word.Text)
                    )
                ),
        ];
    }
}
