using System.Collections.Concurrent;
using CraneMonitor.Imports;
using CraneMonitor.Ingest.Logs;
using CraneMonitor.Life;
using CraneMonitor.Life.Machines;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Dashboard.Imports;

/// <summary>Each user's upload, kept by the server so that it outlives the page.</summary>
internal sealed class ImportDrafts(ILogger<ImportDraft> log) : IDisposable
{
    private readonly ConcurrentDictionary<string, ImportDraft> _drafts = [];

    public ImportDraft Of(string user) => _drafts.GetOrAdd(user, _ => new ImportDraft(log));

    public void Dispose() => _drafts.Values.ToList().ForEach(draft => draft.Discard());
}

/// <summary>An uploaded log, what its user has said about it, and the work that is running on it.</summary>
public sealed partial class ImportDraft(ILogger log) : IProgress<double>
{
    public const long MostBytes = 2L << 30;

    private List<string> _otherMaps = [];

    /// <summary>Raised on any thread.</summary>
    public event Action? Changed;

    public string MachineId { get; set; } = "";

    public string? Path { get; private set; }

    public string? File { get; private set; }

    public List<ColumnChoice> Columns { get; private set; } = [];

    public IReadOnlyList<string> OtherMaps => _otherMaps;

    /// <summary>Its maps are those that the columns began from.</summary>
    public LogMapping Reading { get; set; } = new([]);

    public TimeSpan Shift { get; set; }

    public bool SkipBadRows { get; set; }

    /// <summary>What is running, if anything is.</summary>
    public string? Work { get; private set; }

    public double Share { get; private set; }

    public InputException? Problem { get; private set; }

    public ImportResult? Result { get; set; }

    public string? Outcome { get; set; }

    public LogMapping Mapping => Reading with { Maps = [.. ColumnChoice.Maps(Columns), .. _otherMaps] };

    public LogOptions Options(TimeZoneInfo plantZone) =>
        Mapping.Options(plantZone) with
        {
            Shift = Shift,
            SkipBadRows = SkipBadRows,
            DisplayName = File,
        };

    public void Report(double value)
    {
        if (Math.Abs(value - Share) >= 0.01)
        {
            Share = value;
            Changed?.Invoke();
        }
    }

    /// <summary>What was shown no longer fits the choices.</summary>
    public void Edited() => (Problem, Result, Outcome) = (null, null, null);

    public void Discard()
    {
        if (Path is not null)
        {
            System.IO.File.Delete(Path);
        }

        (Path, File, Columns, _otherMaps, Reading, Shift, SkipBadRows) = (
            null,
            null,
            [],
            [],
            new([]),
            TimeSpan.Zero,
            false
        );
        Edited();
    }

    public async Task ReceiveAsync(string name, long size, Func<Stream> open)
    {
        if (size > MostBytes)
        {
            throw new InputException(
                $"{name} is larger than 2 GiB. Compress it with gzip, or use 'cranemonitor import'."
            );
        }

        Discard();
        Path = System.IO.Path.GetTempFileName();
        try
        {
            await using var source = open();
            await using var target = System.IO.File.OpenWrite(Path);
            var buffer = new byte[1 << 16];
            for (int count; (count = await source.ReadAsync(buffer)) > 0; )
            {
                await target.WriteAsync(buffer.AsMemory(0, count));
                Report((double)target.Position / size);
            }

            File = name;
        }
        catch
        {
            Discard();
            throw;
        }
    }

    /// <param name="guess">Also for the columns that <see cref="Reading"/> leaves out.</param>
    public void Preview(Machine machine, bool guess)
    {
        (Columns, _otherMaps) = ([], []);
        List<string> motions = [.. machine.Motions.Select(motion => motion.Id)];
        var preview = LogReader.Preview(Path!, motions, Reading.Options(TimeZoneInfo.Utc) with { DisplayName = File });
        Columns = ColumnChoice.From(guess ? preview : preview with { Maps = Reading.Maps }, motions, out _otherMaps);
    }

    /// <summary>Runs apart from any page, one task at a time.</summary>
    public void Start(string label, Func<Task> work)
    {
        if (Work is not null)
        {
            return;
        }

        Edited();
        (Work, Share) = (label, 0);
        _ = Task.Run(async () =>
        {
            try
            {
                await work();
            }
            catch (InputException refusal)
            {
                Problem = refusal;
            }
            catch (Exception error)
            {
                LogFailed(log, label, error);
                Problem = new InputException(
                    $"{label} stopped: {error.Message} An import or undo that had begun to store is finished as soon as it can be."
                );
            }

            Work = null;
            Changed?.Invoke();
        });
    }

    [LoggerMessage(LogLevel.Error, "{Work} stopped.")]
    private static partial void LogFailed(ILogger log, string work, Exception error);
}
