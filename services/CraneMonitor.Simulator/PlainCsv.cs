using System.Globalization;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Simulator;

/// <summary>Writes a simulation in the plain CSV form: <c>ts,motion</c> and a column for each signal that the machine sends.</summary>
public static class PlainCsv
{
    /// <returns>The number of samples written.</returns>
    public static long Write(
        TextWriter writer,
        MachineSimulation simulation,
        DateTimeOffset from,
        DateTimeOffset to,
        Density density = Density.Live
    )
    {
        var columns = SignalNames.Of(simulation.Signals);
        var signals = Enumerable
            .Range(0, SignalNames.All.Count)
            .Where(signal => columns.Contains(SignalNames.All[signal]))
            .ToArray();
        writer.Write($"ts,motion,{string.Join(',', columns)}\n");
        var count = 0L;
        foreach (var (motion, sample) in simulation.Samples(from, to, density))
        {
            writer.Write(
                DateTimeOffset
                    .FromUnixTimeMilliseconds(sample.Time)
                    .ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z,'", CultureInfo.InvariantCulture)
            );
            writer.Write(simulation.Machine.Motions[motion].Id);
            foreach (var signal in signals)
            {
                writer.Write(',');
                writer.Write(SignalText.Of(sample, signal));
            }

            writer.Write('\n');
            count++;
        }

        return count;
    }
}
