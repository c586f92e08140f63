using System.Globalization;
using System.IO.Compression;
using System.IO.Pipes;
using CraneMonitor.Ingest.Logs;
using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Tests.Logs;

public sealed class LogReaderTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Reads_the_Aalto_crane_log_as_it_is()
    {
        var path = Repository.ReferenceData("aalto-crane/crane.csv");
        var rows = File.ReadLines(path).Skip(1).Select(line => line.Split(','));

        var (samples, summary) = TestLogs.Read(
            path,
            new LogOptions
            {
                Maps =
                [
                    "ts=Date",
                    "hoist.load_kg=LoadTare[t]",
                    "hoist.position_m=HoistPosition",
                    "bridge.position_m=BridgePosition",
                    "trolley.position_m=TrolleyPosition",
                ],
            }
        );

        Assert.Equal((31_303, 3 * 31_303, 2103), (summary.Rows, summary.Samples, summary.First.Year));
        Assert.Empty(summary.Warnings);
        Assert.Equal(
            rows.Select(cells => new Sample(Time(cells[0]), Number(cells[8]) * 1000, PositionM: Number(cells[9]))),
            samples.Where(sample => sample.Motion == 0).Select(sample => sample.Sample)
        );
    }

    [Fact]
    public void Reads_the_stacker_shift()
    {
        var path = Repository.ReferenceData("stacker-shift.csv");
        var expected = File.ReadLines(path)
            .Skip(1)
            .Select(line => line.Split(','))
            .Select(cells => new Sample(
                Time(cells[0]),
                Number(cells[2]),
                PositionM: Number(cells[3]),
                BrakeClosed: cells[4] == "true" ? Switch.On : Switch.Off
            ));

        Assert.Equal(expected, TestLogs.Read(path).Samples.Select(sample => sample.Sample));
    }

    [Fact]
    public void A_preview_guesses_maps_and_units()
    {
        var path = _folder.Write(
            "log.csv",
            "Crane 7\nDate;Time;LoadTare;HoistPosition;HoistMotorTorque;Bridge pos [mm];Hoist brake open\n;;t;m;Nm;;\n21.9.2026;14:13:20;0,5;1;2;3;0\n"
        );

        var preview = LogReader.Preview(
            path,
            TestLogs.Motions,
            new LogOptions(),
            TestContext.Current.CancellationToken
        );

        Assert.Equal(
            [
                "ts=Date+Time",
                "hoist.load_kg=LoadTare",
                "hoist.position_m=HoistPosition",
                "bridge.position_m=Bridge pos [mm]",
                "hoist.brake_closed=not Hoist brake open",
            ],
            preview.Maps
        );
        Assert.Equal([null, null, "t", "m", "Nm", "mm", null], preview.Units);
        Assert.Equal("0,5", Assert.Single(preview.Rows)[2]);
        Assert.Null(preview.Problem);
    }

    [Fact]
    public void Reads_a_pipe_even_if_it_must_sort()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "An anonymous pipe has no path on Windows.");
        using var writer = new AnonymousPipeServerStream(PipeDirection.Out);
        using var reader = writer.ClientSafePipeHandle;
        writer.Write("ts,hoist.load_kg\n2,20\n1,10\n"u8);
        var path = $"/dev/fd/{writer.GetClientHandleAsString()}";
        writer.SafePipeHandle.Dispose();

        Assert.Equal([10, 20], TestLogs.Read(path).Samples.Select(sample => sample.Sample.LoadKg));
    }

    [Fact]
    public void Line_numbers_and_the_cut_last_line_hold_in_a_file_of_many_buffers()
    {
        var path = _folder.Write(
            "log.csv",
            "ts,motion,load_kg\r\n"
                + string.Concat(Enumerable.Range(0, 100_000).Select(i => $"{i},hoist,1\r\n"))
                + "100000,ho"
        );

        var summary = TestLogs.Read(path).Summary;

        Assert.Equal(100_000, summary.Rows);
        Assert.Contains(":100002: the last line is cut short", Assert.Single(summary.Warnings));
    }

    [Fact]
    public void A_long_gzip_file_that_is_cut_short_is_refused()
    {
        using (var writer = new StreamWriter(new GZipStream(File.Create(_folder["log.gz"]), CompressionLevel.Fastest)))
        {
            writer.Write("ts,hoist.load_kg\n" + string.Concat(Enumerable.Range(0, 100_000).Select(i => $"{i},1\n")));
        }

        File.WriteAllBytes(_folder["log.gz"], File.ReadAllBytes(_folder["log.gz"])[..^1000]);

        Assert.Contains("cut short", Refusal(_folder["log.gz"]));
    }

    [Theory]
    [InlineData("x", LogLimits.RowCharacters + 1, ":3: the line is longer than 1,048,576 characters")]
    [InlineData("1,", LogLimits.Columns, ":3: the row has more than 4,096 columns")]
    [InlineData("1,1\n1,2\n", LogLimits.SamplesAtOneTime, "The clock stood still")]
    [InlineData("\u0001\u0002", 100, "is not text or an XLSX workbook")]
    public void Refuses_what_is_past_a_limit(string piece, int times, string message) =>
        Assert.Contains(
            message,
            Refusal(
                _folder.Write("log.csv", "ts,hoist.load_kg\n0,1\n" + string.Concat(Enumerable.Repeat(piece, times)))
            )
        );

    [Fact]
    public void Refuses_a_workbook_that_unpacks_to_too_much()
    {
        File.Copy(TestLogs.Case("xlsx").Path, _folder["log.xlsx"]);
        using (var zip = ZipFile.Open(_folder["log.xlsx"], ZipArchiveMode.Update))
        {
            using var strings = zip.CreateEntry("xl/sharedStrings.xml", CompressionLevel.Fastest).Open();
            strings.SetLength(LogLimits.WorkbookTextBytes + 1);
        }

        Assert.Contains("more than 128 MiB of text", Refusal(_folder["log.xlsx"]));
    }

    [Fact]
    public void Names_a_path_that_is_no_log()
    {
        Assert.Contains("no such file", Refusal(_folder["missing.csv"]));
        Assert.Contains("is a folder", Refusal(_folder.Path));
        Assert.Contains("is empty", Refusal(_folder.Write("empty.csv", "")));
    }

    [Theory]
    [InlineData("Load", "write it as SIGNAL=COLUMN")]
    [InlineData("hoist.load_kgs=Load", "Did you mean 'load_kg'?")]
    [InlineData("hoits.load_kg=Load", "Did you mean 'hoist'?")]
    [InlineData("hoist.load_kg=Load[m]", "'m' is not a unit of load_kg")]
    [InlineData("hoist.load_kg=Load/0", "finite scale")]
    [InlineData("hoist.estop=Load*2", "takes no unit, scale or offset")]
    [InlineData("load_kg=Load", "must name the motion")]
    public void A_wrong_map_names_its_fault(string map, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() => TestLogs.ReadText("ts,Load\n0,1\n", new LogOptions { Maps = [map] }))
                .Message
        );

    [Fact]
    public void Flags_are_read_or_refused()
    {
        Assert.Equal(TimeSpan.FromMinutes(-90), LogFlags.Shift("-1h30min"));
        Assert.Equal(TimeSpan.FromHours(5.5), LogFlags.Zone("+05:30").BaseUtcOffset);
        Assert.Equal(1250, LogFlags.Encoding("cp1250").CodePage);
        Assert.All<Action>(
            [
                () => LogFlags.Shift("5"),
                () => LogFlags.Zone("Mars/Olympus"),
                () => LogFlags.Encoding("morse"),
                () => LogFlags.DateOrder("1"),
                () => LogFlags.DecimalMark("dot"),
            ],
            read => Assert.StartsWith("--", Assert.Throws<InputException>(read).Message)
        );
    }

    private static string Refusal(string path) => Assert.Throws<InputException>(() => TestLogs.Read(path)).Message;

    private static long Time(string text) =>
        DateTimeOffset.Parse(text, CultureInfo.InvariantCulture).ToUnixTimeMilliseconds();

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
