using System.Security.Cryptography;
using CraneMonitor.Storage.Backup;

namespace CraneMonitor.Storage.Encryption;

/// <summary>The webhook keys of a data folder, a file for each. Only its owner may read them.</summary>
internal sealed class KeyFolder(string path)
{
    /// <summary>Follows from the key, so a damaged file is never taken for the key that it once held.</summary>
    public static string IdOf(byte[] key) => Convert.ToHexStringLower(SHA256.HashData(key))[..16];

    public List<byte[]> Read() =>
        Directory.Exists(path) ? [.. Directory.GetFiles(path, "*.key").Select(ReadKey).OfType<byte[]>()] : [];

    /// <summary>On disk when it returns.</summary>
    public void Add(byte[] key)
    {
        PrivateFiles.CreateFolder(path);
        var partial = Path.Combine(path, $"{Guid.NewGuid():N}.partial");
        using (var file = PrivateFiles.Create(partial))
        {
            file.Write(key);
            file.Flush(flushToDisk: true);
        }

        File.Move(partial, Path.Combine(path, IdOf(key) + ".key"), overwrite: true);
    }

    private static byte[]? ReadKey(string file)
    {
        var key = File.ReadAllBytes(file);
        return IdOf(key) == Path.GetFileNameWithoutExtension(file) ? key : null;
    }
}
