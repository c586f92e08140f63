using CraneMonitor.Life;

namespace CraneMonitor.Storage;

/// <summary>A file lock that every process on a data folder shares, and that a move must have alone.</summary>
internal sealed class FolderUse(DataFolder folder) : IDisposable
{
    private FileStream? _held;

    public void Share() =>
        Take(FileShare.Read, $"{folder.Root} is being moved. Wait until 'cranemonitor move' has ended.");

    public void TakeAlone() => Take(FileShare.None, $"CraneMonitor is running on {folder.Root}. Stop it first.");

    public void Dispose() => _held?.Dispose();

    private void Take(FileShare share, string refusal)
    {
        var path = Path.Combine(folder.Root, "use.lock");
        try
        {
            _held ??= new FileStream(path, FileMode.OpenOrCreate, FileAccess.Read, share);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw error is IOException && File.Exists(path)
                ? new InputException(refusal, error)
                : SqliteFile.Unusable(path, error);
        }
    }
}
