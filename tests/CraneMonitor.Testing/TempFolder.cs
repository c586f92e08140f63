namespace CraneMonitor.Testing;

public sealed class TempFolder : IDisposable
{
    /// <summary>Gives the path of any such folder that is about to go.</summary>
    public static event Action<string>? Deleting;

    public string Path { get; } = Directory.CreateTempSubdirectory("cranemonitor-test-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    /// <summary>Writes a file in the folder and gives its path.</summary>
    public string Write(string name, string text)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(this[name])!);
        File.WriteAllText(this[name], text);
        return this[name];
    }

    public void Dispose()
    {
        Deleting?.Invoke(Path);
        Directory.Delete(Path, recursive: true);
    }
}
