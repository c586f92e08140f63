using System.Globalization;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Reports.Evidence;

/// <summary>Telemetry in the plain CSV form, with every number to the bit.</summary>
internal static class SampleCsv
{
    public const string Header = "ts,motion,load_kg,force_kn,position_m,speed_mps,brake_closed,estop,powered";

    private const int Cells = 9;
    private const int BufferChars = 1 << 16;

    public static void Write(TextWriter writer, Machine machine, in MotionSample one)
    {
        var sample = one.Sample;
        Span<char> cell = stackalloc char[32];
        sample.Time.TryFormat(cell, out var length, provider: CultureInfo.InvariantCulture);
        writer.Write(cell[..length]);
        writer.Write(',');
        writer.Write(machine.Motions[one.Motion].Id);
        foreach (var number in (ReadOnlySpan<double>)[sample.LoadKg, sample.ForceKn, sample.PositionM, sample.SpeedMps])
        {
            writer.Write(',');
            writer.Write(
                !double.IsNaN(number) && number.TryFormat(cell, out length, provider: CultureInfo.InvariantCulture)
                    ? cell[..length]
                    : []
            );
        }

        foreach (var state in (ReadOnlySpan<Switch>)[sample.BrakeClosed, sample.Estop, sample.Powered])
        {
            writer.Write(
                state switch
                {
                    Switch.On => ",1",
                    Switch.Off => ",0",
                    _ => ",",
                }
            );
        }

        writer.Write('\n');
    }

    /// <exception cref="FormatException">A line is not as <see cref="Write"/> gives it.</exception>
    public static void Read(TextReader reader, Machine machine, Action<MotionSample> take)
    {
        var motions = machine
            .Motions.ToDictionary(motion => motion.Id, motion => motion.Index)
            .GetAlternateLookup<ReadOnlySpan<char>>();
        var (buffer, held, line) = (new char[BufferChars], 0, 0L);
        while (reader.Read(buffer.AsSpan(held)) is > 0 and var read)
        {
            var rest = buffer.AsSpan(0, held + read);
            for (int end; (end = rest.IndexOf('\n')) >= 0; rest = rest[(end + 1)..])
            {
                if (++line > 1)
                {
                    take(
                        Parse(rest[..end].TrimEnd('\r'), motions)
                            ?? throw new FormatException($"Line {line} is not a sample.")
                    );
                }
            }

            rest.CopyTo(buffer);
            held = rest.Length;
        }

        if (held > 0)
        {
            throw new FormatException($"Line {line + 1} has no end.");
        }
    }

    private static MotionSample? Parse(
        ReadOnlySpan<char> line,
        Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> motions
    )
    {
        Span<Range> at = stackalloc Range[Cells + 1];
        return
            line.Split(at, ',') == Cells
            && long.TryParse(line[at[0]], CultureInfo.InvariantCulture, out var time)
            && motions.TryGetValue(line[at[1]], out var motion)
            ? new(
                motion,
                new(
                    time,
                    Number(line[at[2]]),
                    Number(line[at[3]]),
                    Number(line[at[4]]),
                    Number(line[at[5]]),
                    State(line[at[6]]),
                    State(line[at[7]]),
                    State(line[at[8]])
                )
            )
            : null;
    }

    private static double Number(ReadOnlySpan<char> cell) =>
        cell.IsEmpty ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture);

    private static Switch State(ReadOnlySpan<char> cell) =>
        cell switch
        {
            "1" => Switch.On,
            "0" => Switch.Off,
            _ => Switch.NotSent,
        };
}
