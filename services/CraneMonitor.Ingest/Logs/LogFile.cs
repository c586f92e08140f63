using System.IO.Compression;
using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Logs;

/// <summary>A log's bytes, which can be read many times and by several readers at once, even if they came through a pipe.</summary>
internal sealed class LogFile : IDisposable
{
    private const int HeadBytes = 256 << 10;

    private FileStream _file;
    private long _length;
    private bool _packed;

    private LogFile(FileStream file, string name, CancellationToken cancellation) =>
        (_file, Name, Cancellation) = (file, name, cancellation);

    public string Name { get; }

    public CancellationToken Cancellation { get; }

    public bool Gzipped { get; private set; }

    /// <summary>The first bytes, unpacked.</summary>
    public byte[] Head { get; private set; } = [];

    public bool IsZip => Head.AsSpan().StartsWith("PK\x03\x04"u8);

    public static LogFile Open(string path, string name, CancellationToken cancellation)
    {
        LogFile? log = null;
        try
        {
            // A logger may still have the file open.
            log = new LogFile(
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0),
                name,
                cancellation
            );
            log.Prepare();
            return log;
        }
        catch (Exception error)
        {
            log?.Dispose();
            if (error is IOException or UnauthorizedAccessException or InvalidDataException or ArgumentException)
            {
                throw Directory.Exists(path)
                    ? new InputException($"{name} is a folder. Name the log file in it.")
                    : Unreadable(name, error);
            }

            throw;
        }
    }

    public static InputException Unreadable(string name, Exception error) =>
        new(
            error switch
            {
                FileNotFoundException or DirectoryNotFoundException or ArgumentException =>
                    $"{name}: there is no such file. Check the path.",
                InvalidDataException => $"{name}: the gzip data is damaged or cut short. Copy or pack the file again.",
                _ => $"{name} cannot be read: {error.Message}",
            },
            error
        );

    /// <summary>The unpacked content, and the stored bytes under it, whose position tells the progress.</summary>
    public (Stream Content, Stream Stored) OpenStream()
    {
        var stored = new FileCursor(_file.SafeFileHandle, _length, Cancellation);
        return (_packed ? new GZipStream(stored, CompressionMode.Decompress) : stored, stored);
    }

    public void Dispose() => _file.Dispose();

    private void Prepare()
    {
        if (!_file.CanSeek)
        {
            Spool(_file, LogLimits.PipedBytes, "Save it as a file, and name that.");
        }

        // Fixed now, so that every pass sees the same rows of a file that is still growing.
        _length = _file.Length;
        ReadHead();
        if (Head is [0x1F, 0x8B, ..])
        {
            Gzipped = _packed = true;
            ReadHead();
            if (IsZip)
            {
                using var workbook = OpenStream().Content;
                Spool(workbook, LogLimits.UnpackedWorkbookBytes, "Save the sheet as CSV.");
                _packed = false;
            }
        }
    }

    private void ReadHead()
    {
        using var content = OpenStream().Content;
        var head = new byte[HeadBytes];
        Head = head[..content.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    private void Spool(Stream source, long limit, string remedy)
    {
        using var original = _file;
        _file = ScratchFile.Create();
        _length = 0;
        var buffer = new byte[1 << 16];
        for (int count; (count = source.Read(buffer)) > 0; )
        {
            Cancellation.ThrowIfCancellationRequested();
            if ((_length += count) > limit)
            {
                throw new InputException($"{Name} holds more than {Shown.Count(limit >> 30)} GiB. {remedy}");
            }

            ScratchFile.Write(_file, buffer.AsSpan(0, count), _length - count);
        }
    }
}
