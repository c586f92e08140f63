namespace CraneMonitor.Storage.Cluster;

/// <summary>Turns among the processes on one data folder, as locks on files in it.</summary>
internal sealed class FileTurns(DataFolder folder) : Turns
{
    public override Task<Turn?> TryTakeAsync(string name, CancellationToken cancel)
    {
        var path = Path.Combine(folder.Root, name + ".lock");
        try
        {
            var file = FileLock.Take(path);
            return Task.FromResult<Turn?>(new Turn(file.DisposeAsync, CancellationToken.None));
        }
        catch (IOException) when (File.Exists(path))
        {
            return Task.FromResult<Turn?>(null);
        }
    }
}
