using System.Security.Cryptography;

namespace CraneMonitor.Storage.Encryption;

/// <summary>AES-256-GCM as text: the nonce, the tag and the ciphertext in Base64.</summary>
internal static class SealedText
{
    public const int KeyLength = 32;

    private const int NonceLength = 12;
    private const int TagLength = 16;
    private const int HeaderLength = NonceLength + TagLength;

    public static string Seal(byte[] key, byte[] plain)
    {
        var all = new byte[HeaderLength + plain.Length].AsSpan();
        RandomNumberGenerator.Fill(all[..NonceLength]);
        using var aes = new AesGcm(key, TagLength);
        aes.Encrypt(all[..NonceLength], plain, all[HeaderLength..], all[NonceLength..HeaderLength]);
        return Convert.ToBase64String(all);
    }

    /// <summary>Null if the key is another, or the text was changed.</summary>
    public static byte[]? Open(byte[] key, string text)
    {
        try
        {
            var all = Convert.FromBase64String(text).AsSpan();
            var plain = new byte[all[HeaderLength..].Length];
            using var aes = new AesGcm(key, TagLength);
            aes.Decrypt(all[..NonceLength], all[HeaderLength..], all[NonceLength..HeaderLength], plain);
            return plain;
        }
        catch (Exception error) when (error is FormatException or ArgumentException or CryptographicException)
        {
            return null;
        }
    }
}
