using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Testing;

/// <summary>The machines that ship with the product.</summary>
public static class Examples
{
    public static Machine Stacker { get; } = Load("stacker-1250");

    public static Machine Nameplate { get; } = Load("nameplate-3200");

    public static IEnumerable<string> Ids =>
        Directory
            .GetFiles(Path.GetDirectoryName(Repository.MachineFile("any"))!, "*.yaml")
            .Select(path => Path.GetFileNameWithoutExtension(path))
            .Order();

    public static string Yaml(string id) => File.ReadAllText(Repository.MachineFile(id));

    /// <param name="changes">Pairs of a text that the file has and the text to put in its place.</param>
    public static Machine Load(string id, params string[] changes) =>
        MachineFile.Parse(
            id,
            changes
                .Chunk(2)
                .Aggregate(Yaml(id), (yaml, change) =>
                    yaml.Contains(change[0], StringComparison.Ordinal)
                        ? yaml.Replace(change[0], change[1], StringComparison.Ordinal)
                        : throw new ArgumentException($"{id} has no '{change[0]}'.")
                ),
            id + ".yaml"
        );
}
