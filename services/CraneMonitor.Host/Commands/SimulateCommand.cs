using System.CommandLine;
using System.Globalization;
using CraneMonitor.Ingest.Logs;
using CraneMonitor.Life;
using CraneMonitor.Simulator;
using CraneMonitor.Simulator.Publishing;

namespace CraneMonitor.Host.Commands;

internal static class SimulateCommand
{
    private static readonly Argument<string[]> Machines = new("MACHINE.yaml")
    {
        Description = "One or more machine files.",
        Arity = ArgumentArity.OneOrMore,
    };
    private static readonly Option<string?> BrokerUrl = Flags.Text(
        "--broker",
        "URL",
        "Where to publish, as in mqtt://127.0.0.1:1883. There is no default, so that no real plant gets simulated data by accident."
    );
    private static readonly Option<string?> Csv = Flags.Text(
        "--csv",
        "FILE",
        "Write one machine's log in place of publishing; - is standard output."
    );
    private static readonly Option<string?> User = Flags.Text(
        "--user",
        "NAME",
        "The MQTT login. Its password is read from CRANEMONITOR_GATEWAY_PASSWORD."
    );
    private static readonly Option<string?> CaFile = Flags.Text(
        "--ca-file",
        "FILE",
        "The authority to trust for mqtts://."
    );
    private static readonly Option<string?> Since = Flags.Text(
        "--since",
        "SPAN",
        "Begin this long ago, as in 8h, and catch up."
    );
    private static readonly Option<string?> Duration = Flags.Text(
        "--duration",
        "SPAN",
        "Stop after this much simulated time. Until stopped unless given; for --csv, up to now."
    );
    private static readonly Option<string?> Zone = Flags.Text(
        "--zone",
        "ZONE",
        "The plant's zone, for its shifts. This computer's unless given."
    );
    private static readonly Option<long> Seed = new("--seed")
    {
        HelpName = "N",
        Description = "Another seed gives other work.",
        DefaultValueFactory = _ => 1,
    };
    private static readonly Option<double> Intensity = new("--intensity")
    {
        HelpName = "X",
        Description = "Multiplies the duty in the machine file.",
        DefaultValueFactory = _ => 1,
    };
    private static readonly Option<double> Overloads = new("--overloads")
    {
        HelpName = "N",
        Description = "Overloads a week.",
        DefaultValueFactory = _ => new SimulationOptions().OverloadsPerWeek,
    };

    public static Command Create()
    {
        var command = new Command("simulate", "Publish believable work for machines over MQTT, or write it as a log.")
        {
            Machines,
            BrokerUrl,
            Csv,
            User,
            CaFile,
            Since,
            Duration,
            Zone,
            Seed,
            Intensity,
            Overloads,
            FaultFlag.Option,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        var now = TimeProvider.System.GetUtcNow();
        var since = Span(parsed, Since);
        var duration = Span(parsed, Duration);
        switch (parsed.GetValue(BrokerUrl), parsed.GetValue(Csv))
        {
            case ({ } url, null):
                var start = now - (since ?? TimeSpan.Zero);
                var machines = Simulations(parsed, start, start + duration);
                var user = parsed.GetValue(User);
                var password = user is null
                    ? null
                    : Environment.GetEnvironmentVariable("CRANEMONITOR_GATEWAY_PASSWORD");
                var broker = new Broker(url, user, password, parsed.GetValue(CaFile));
                await PublishAsync(new PlantSimulator(machines, broker, TimeProvider.System), start, duration, cancel);
                break;
            case (null, { } file):
                var ago = since ?? duration;
                var from =
                    now - ago
                    ?? throw new InputException("A log needs its length. Give --duration, as in --duration 8h.");
                var to = from + duration ?? now;
                WriteLog(Simulations(parsed, from, to), file, from, to);
                break;
            default:
                throw new InputException(
                    "Give either --broker, as in --broker mqtt://127.0.0.1:1883, or --csv with a file."
                );
        }
    }

    private static List<MachineSimulation> Simulations(ParseResult parsed, DateTimeOffset from, DateTimeOffset? to)
    {
        var options = new SimulationOptions
        {
            Seed = parsed.GetValue(Seed),
            Intensity = parsed.GetValue(Intensity),
            OverloadsPerWeek = parsed.GetValue(Overloads),
            Faults = [.. (parsed.GetValue(FaultFlag.Option) ?? []).Select(text => FaultFlag.Parse(text, from))],
        };
        var zone = parsed.GetValue(Zone) is { } name ? LogFlags.Zone(name) : TimeZoneInfo.Local;
        var machines = parsed
            .GetRequiredValue(Machines)
            .Select(path => new MachineSimulation(MachineFiles.Load(path), zone, options))
            .ToList();
        machines.ForEach(machine => AnnounceFaults(machine, to));
        return machines;
    }

    // Some faults wait for a run or a rest, so the user cannot know when they begin, or that they do in time.
    private static void AnnounceFaults(MachineSimulation simulation, DateTimeOffset? end)
    {
        foreach (var (fault, motion, effect) in simulation.Faults)
        {
            var begins = DateTimeOffset.FromUnixTimeMilliseconds(effect.Span.Start);
            var what = $"The fault {fault.Kind.Name} on {simulation.Machine.Id}/{motion.Id}";
            var when = begins.ToString("u", CultureInfo.InvariantCulture);
            if (begins >= end)
            {
                throw new InputException(
                    $"{what} would begin at {when}, after the simulation has ended. Simulate a longer time."
                );
            }

            Console.Error.WriteLine($"{what} begins at {when}.");
        }
    }

    private static TimeSpan? Span(ParseResult parsed, Option<string?> flag) =>
        parsed.GetValue(flag) is not { } text ? null
        : LogFlags.Shift(text, flag.Name) is { Ticks: > 0, TotalDays: <= 3660 } span ? span
        : throw new InputException($"{flag.Name} cannot be {text}. Give a span above zero and up to ten years.");

    private static async Task PublishAsync(
        PlantSimulator plant,
        DateTimeOffset from,
        TimeSpan? duration,
        CancellationToken cancel
    )
    {
        try
        {
            await plant.RunAsync(from, from + duration, cancel);
        }
        catch (OperationCanceledException)
        {
            // Ctrl+C is the usual end.
        }

        var counts = plant.Counts;
        Console.WriteLine(
            $"Published {counts.Samples} samples in {counts.Messages} messages.{(counts.DroppedSamples > 0 ? $" {counts.DroppedSamples} more were lost while the broker was away." : "")}"
        );
    }

    private static void WriteLog(List<MachineSimulation> machines, string file, DateTimeOffset from, DateTimeOffset to)
    {
        var machine = machines is [var only]
            ? only
            : throw new InputException("A log holds one machine. Give --csv one machine file.");
        using var writer = new StreamWriter(
            file == "-" ? Console.OpenStandardOutput() : File.Create(file),
            bufferSize: 1 << 16
        );
        Console.Error.WriteLine($"Wrote {PlainCsv.Write(writer, machine, from, to)} samples.");
    }
}
