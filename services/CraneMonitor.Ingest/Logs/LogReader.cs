using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Logs;

/// <summary>Reads CSV, TSV and XLSX logs, gzipped or not. Whatever is wrong with one is an <see cref="InputException"/>.</summary>
public static class LogReader
{
    private const int PreviewRows = 20;

    /// <summary>Delivers the log's samples in time order, then in the order of <paramref name="motions"/>. Each motion's times are distinct.</summary>
    /// <param name="newSink">Called a second time if the file proves to be out of order. The first sink is then void.</param>
    /// <param name="progress">From 0 to 1. It falls back when the reading starts again.</param>
    /// <returns>The sink that took the whole log.</returns>
    public static (TSink Sink, LogSummary Summary) Read<TSink>(
        string path,
        IReadOnlyList<string> motions,
        LogOptions options,
        Func<TSink> newSink,
        Action<TSink, MotionSample> deliver,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var maps = ColumnMap.ParseAll(options.Maps, motions);
        using var file = LogFile.Open(path, options.DisplayName ?? path, cancellation);
        var table = HeaderFinder.Find(file, options, maps, motions);
        var layout = LayoutBuilder.Build(table, maps, motions);

        var sink = newSink();
        var sequencer = new SampleSequencer(file.Name, motions.Count, sample => deliver(sink, sample));
        var scan = new LogScan(table, layout, motions, options);
        var inOrder = scan.Run(sequencer.TryAdd, share => progress?.Report(share));
        if (!inOrder)
        {
            // Parsing takes about this much of the time, and merging the rest.
            const double parsing = 0.7;
            sink = newSink();
            sequencer = new SampleSequencer(file.Name, motions.Count, sample => deliver(sink, sample));
            scan = new LogScan(table, layout, motions, options);
            using var sorter = new SampleSorter();
            scan.Run(sorter.Add, share => progress?.Report(parsing * share));
            sorter.Drain(sequencer.TryAdd, share =>
            {
                cancellation.ThrowIfCancellationRequested();
                progress?.Report(parsing + ((1 - parsing) * share));
            });
        }

        sequencer.Finish();
        progress?.Report(1);
        return (sink, scan.Summarize(sequencer, sorted: !inOrder));
    }

    /// <summary>The header, the first rows and guessed maps. Columns that cannot be tied to signals are no error here.</summary>
    public static LogPreview Preview(
        string path,
        IReadOnlyList<string> motions,
        LogOptions options,
        CancellationToken cancellation = default
    )
    {
        var maps = ColumnMap.ParseAll(options.Maps, motions);
        using var file = LogFile.Open(path, options.DisplayName ?? path, cancellation);
        var table = HeaderFinder.Find(file, options, maps, motions);
        using var source = table.OpenData();
        var rows = source.Take(PreviewRows).Select(row => row.Cells).ToList();
        List<string> allMaps = [.. options.Maps, .. MapGuesser.Guess(table.Headings, maps, motions)];
        string? problem = null;
        try
        {
            LayoutBuilder.Build(table, ColumnMap.ParseAll(allMaps, motions), motions);
        }
        catch (InputException error)
        {
            problem = error.Message;
        }

        return new LogPreview(
            table.Format,
            [.. table.Headings.Select(heading => heading.Text)],
            [.. table.Headings.Select(heading => heading.UnitBelow ?? heading.Bracketed)],
            rows,
            allMaps,
            problem
        );
    }
}
