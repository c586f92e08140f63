using CraneMonitor.Life;
using CraneMonitor.Life.MachineFiles;

namespace CraneMonitor.Storage.Machines;

/// <summary>A folder of YAML files that are each named by an id.</summary>
public static class MachineFolder
{
    /// <summary>Far above any machine file. It only keeps a stray file out of memory.</summary>
    private const int MostBytes = 16 << 20;

    /// <summary>The text of each .yaml and .yml file in the folder. Hidden files, such as editors leave, are passed over.</summary>
    public static List<(string Id, string Path, string Yaml)> Read(string folder, List<InputException> errors)
    {
        var files = new List<(string, string, string)>();
        Try(folder, errors, () =>
        {
            var paths = Directory
                .GetFiles(folder)
                .Where(path =>
                    Path.GetExtension(path).ToUpperInvariant() is ".YAML" or ".YML"
                    && !Path.GetFileName(path).StartsWith('.')
                )
                .Order(StringComparer.Ordinal);
            foreach (var sameId in paths.GroupBy(path => Path.GetFileNameWithoutExtension(path)))
            {
                Try(sameId.First(), errors, () => files.Add((sameId.Key, sameId.First(), Text(sameId))));
            }
        });
        return files;
    }

    private static string Text(IGrouping<string, string> sameId)
    {
        var path = sameId.First();
        return sameId.Count() > 1
                ? throw new InputException(
                    $"{string.Join(" and ", sameId)} both define '{sameId.Key}'. Remove or rename one."
                )
            : new FileInfo(path).Length > MostBytes
                ? throw new InputException($"{path} is too large to be a machine file. Move it out of the folder.")
            : MachineFile.Decode(File.ReadAllBytes(path), path);
    }

    private static void Try(string path, List<InputException> errors, Action read)
    {
        try
        {
            read();
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            errors.Add(error as InputException ?? new InputException($"{path} cannot be read: {error.Message}", error));
        }
    }
}
