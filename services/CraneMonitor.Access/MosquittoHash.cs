using System.Security.Cryptography;

namespace CraneMonitor.Access;

/// <summary>A password as Mosquitto 2 stores it: PBKDF2 with SHA-512, and a salt of exactly 12 bytes.</summary>
public static class MosquittoHash
{
    // Mosquitto works this out on its one thread, for every client at each reload.
    private const int Iterations = 1000;
    private const int SaltBytes = 12;

    /// <param name="earlier">A hash whose salt to keep, so that the same password gives the same text.</param>
    public static string Of(string password, string? earlier = null)
    {
        var salt = new byte[SaltBytes];
        if (
            earlier?.Split('$') is not ["", "7", _, var kept, _]
            || !Convert.TryFromBase64String(kept, salt, out var length)
            || length != SaltBytes
        )
        {
            RandomNumberGenerator.Fill(salt);
        }

        var hash = Rfc2898DeriveBytes.Pbkdf2(
            password,
            salt,
            Iterations,
            HashAlgorithmName.SHA512,
            SHA512.HashSizeInBytes
        );
        return FormattableString.Invariant(
            $"$7${Iterations}${Convert.ToBase64String(salt)}${Convert.ToBase64String(hash)}"
        );
    }
}
