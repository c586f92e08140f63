using System.Security.Cryptography;
using System.Text;

namespace CraneMonitor.Access;

/// <summary>Secrets that we choose. With 190 random bits they cannot be guessed, so a fast hash protects them.</summary>
internal static class Secrets
{
    // Letters and digits pass through any shell, URL and gateway's form unchanged.
    public static string New() =>
        RandomNumberGenerator.GetString("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789", 32);

    public static string Hash(string secret) =>
        "sha256:" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));
}
