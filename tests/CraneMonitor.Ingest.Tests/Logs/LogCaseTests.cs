using System.Globalization;
using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Tests.Logs;

/// <summary>
/// Each folder of Cases has a log, expected.txt, and perhaps options.txt. A line of expected.txt is a sample in full,
/// or the beginning of a warning, a rejected row or the error.
/// </summary>
public class LogCaseTests
{
    public static TheoryData<string> Names => [.. TestLogs.CaseNames()];

    [Theory]
    [MemberData(nameof(Names))]
    public void Gives_what_is_expected(string name)
    {
        var expected = File.ReadAllLines(Path.Combine(TestLogs.Cases, name, "expected.txt"));

        var actual = Outcome(name)
            .Select(
                (line, i) =>
                    i < expected.Length
                    && !char.IsDigit(line[0])
                    && line.StartsWith(expected[i], StringComparison.Ordinal)
                        ? expected[i]
                        : line
            )
            .ToList();

        Assert.True(
            expected.SequenceEqual(actual),
            $"Expected:\n{string.Join('\n', expected)}\nActual:\n{string.Join('\n', actual)}"
        );
    }

    private static List<string> Outcome(string name)
    {
        var (path, options, motions) = TestLogs.Case(name);
        try
        {
            var (samples, summary) = TestLogs.Read(path, options, motions);
            return
            [
                .. samples.Select(sample => Describe(sample.Sample, motions[sample.Motion])),
                .. summary.Format.AssumedZone is { } zone ? [$"assumed zone {zone}"] : Array.Empty<string>(),
                .. summary.Warnings.Select(warning => $"warning: {warning}"),
                .. summary.Rejected.Select(row => $"rejected {row.Line}: {row.Cause}"),
            ];
        }
        catch (InputException error)
        {
            return [$"error: {error.Message}"];
        }
    }

    private static string Describe(Sample sample, string motion)
    {
        (string Name, object Value)[] signals =
        [
            ("load_kg", sample.LoadKg),
            ("force_kn", sample.ForceKn),
            ("position_m", sample.PositionM),
            ("speed_mps", sample.SpeedMps),
            ("brake_closed", sample.BrakeClosed),
            ("estop", sample.Estop),
            ("powered", sample.Powered),
        ];
        var sent = signals
            .Where(signal => signal.Value is not (double.NaN or Switch.NotSent))
            .Select(signal =>
                string.Format(
                    CultureInfo.InvariantCulture,
                    signal.Value is double ? " {0}={1:G12}" : " {0}={1}",
                    signal.Name,
                    signal.Value
                )
            );
        return FormattableString.Invariant(
            $"{DateTimeOffset.FromUnixTimeMilliseconds(sample.Time):yyyy-MM-ddTHH:mm:ss.fff}Z {motion}{string.Concat(sent)}"
        );
    }
}
