namespace CraneMonitor.Storage;

/// <summary>A lock on a file, which holds across processes and ends with its process. Dispose the stream to let go.</summary>
public static class FileLock
{
    /// <exception cref="IOException">Another has it, or the file cannot be made.</exception>
    public static FileStream Take(string path) =>
        new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);

    /// <exception cref="IOException">Another still has it after so long, or the file cannot be made.</exception>
    public static async Task<FileStream> TakeAsync(string path, TimeSpan longestWait, CancellationToken cancel)
    {
        var started = TimeProvider.System.GetTimestamp();
        while (true)
        {
            try
            {
                return Take(path);
            }
            catch (IOException) when (File.Exists(path) && TimeProvider.System.GetElapsedTime(started) < longestWait)
            {
                await Task.Delay(20, cancel);
            }
        }
    }
}
