using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Reports.Evidence;

/// <summary>A zip that takes down the hash of each file, and ends with their signed manifest.</summary>
internal sealed class SignedZip(Stream output) : IDisposable
{
    private readonly ZipArchive _zip = new(output, ZipArchiveMode.Create, leaveOpen: true);

    public Dictionary<string, string> Hashes { get; } = [];

    public async Task AddAsync(string path, Func<Stream, Task> write)
    {
        using var hash = SHA256.Create();
        await using (
            var hashed = new CryptoStream(await _zip.CreateEntry(path).OpenAsync(), hash, CryptoStreamMode.Write)
        )
        {
            await write(hashed);
        }

        Hashes[path] = Convert.ToHexStringLower(hash.Hash!);
    }

    public Task AddAsync(string path, byte[] content) => AddAsync(path, stream => stream.WriteAsync(content).AsTask());

    public Task AddJsonAsync<T>(string path, T value) =>
        AddAsync(path, stream => JsonSerializer.SerializeAsync(stream, value, ContractJson.Options));

    /// <summary>The signature is DER, so that OpenSSL can check it too.</summary>
    public async Task SignAsync(Manifest manifest, ECDsa key)
    {
        var bytes = JsonSerializer.SerializeToUtf8Bytes(manifest, ContractJson.Options);
        await AddAsync(Manifest.FileName, bytes);
        await AddAsync(
            Manifest.SignatureFile,
            key.SignData(bytes, HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence)
        );
        await AddAsync(Manifest.KeyFile, Encoding.ASCII.GetBytes(key.ExportSubjectPublicKeyInfoPem() + "\n"));
    }

    public void Dispose() => _zip.Dispose();
}
