using CraneMonitor.Life;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Host.Commands;

internal static class MachineFiles
{
    public static Machine Load(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"{path}: There is no such file. Give the path of a machine's YAML file.");
        }

        // One byte past the limit is enough to refuse it.
        using var file = File.OpenRead(path);
        var bytes = new byte[MachineFile.MaxBytes + 1];
        var length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return MachineFile.Parse(
            Path.GetFileNameWithoutExtension(path),
            MachineFile.Decode(bytes[..length], path),
            path
        );
    }
}
