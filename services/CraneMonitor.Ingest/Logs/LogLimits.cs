namespace CraneMonitor.Ingest.Logs;

internal static class LogLimits
{
    public const int RowCharacters = 1 << 20;
    public const int Columns = 4096;

    /// <summary>The header must be among this many rows, empty ones aside.</summary>
    public const int HeaderRows = 100;

    public const int ListedRejects = 1000;

    /// <summary>Differing samples that may wait for a free millisecond.</summary>
    public const int SamplesAtOneTime = 60_000;

    public const long PipedBytes = 16L << 30;
    public const long UnpackedWorkbookBytes = 2L << 30;

    /// <summary>For the parts of a workbook that are held in memory: all but its sheets and pictures.</summary>
    public const long WorkbookTextBytes = 128L << 20;

    public const int Sheets = 256;

    /// <summary>Excel's own limit.</summary>
    public const int SheetRows = 1 << 20;
}
