using CraneMonitor.Life;

namespace CraneMonitor.Ingest.Logs;

/// <summary>A private temporary file that is gone once closed, even if the process is killed.</summary>
internal static class ScratchFile
{
    public static FileStream Create()
    {
        try
        {
            var path = Path.GetTempFileName();
            var windows = OperatingSystem.IsWindows();
            var file = new FileStream(
                path,
                FileMode.Open,
                FileAccess.ReadWrite,
                FileShare.None,
                0,
                windows ? FileOptions.DeleteOnClose : FileOptions.None
            );
            if (!windows)
            {
                File.Delete(path);
            }

            return file;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw NoRoom(error);
        }
    }

    public static void Write(FileStream file, ReadOnlySpan<byte> bytes, long offset)
    {
        try
        {
            RandomAccess.Write(file.SafeFileHandle, bytes, offset);
        }
        catch (IOException error)
        {
            throw NoRoom(error);
        }
    }

    private static InputException NoRoom(Exception error) =>
        new(
            $"This log needs a temporary file in {Path.GetTempPath()}: {error.Message} Make room there, or set TMPDIR (TMP on Windows) to another folder.",
            error
        );
}
