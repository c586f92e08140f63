using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using CraneMonitor.Life;

namespace CraneMonitor.Access;

/// <summary>The keys of a settings section that turn on TLS for its listener.</summary>
public abstract class TlsSettings
{
    /// <summary>A PEM or PFX file. With it, the port speaks TLS only.</summary>
    public string? Certificate { get; set; }

    /// <summary>The PEM file of the private key, unless the certificate's file holds it.</summary>
    public string? CertificateKey { get; set; }

    public string? CertificatePassword { get; set; }

    /// <summary>Null where none is set.</summary>
    public ServerCertificate? LoadCertificate(string section)
    {
        if (string.IsNullOrEmpty(Certificate))
        {
            return string.IsNullOrEmpty(CertificateKey)
                ? null
                : throw new InputException(
                    $"{section}:CertificateKey is set without {section}:Certificate. Give both."
                );
        }

        try
        {
            var all = File.ReadAllText(Certificate).Contains("-----BEGIN", StringComparison.Ordinal)
                ? ReadPem(Certificate)
                : X509CertificateLoader.LoadPkcs12CollectionFromFile(Certificate, CertificatePassword);
            var own = all.FirstOrDefault(each => each.HasPrivateKey)
                ?? throw new CryptographicException("It holds no private key.");
            return new ServerCertificate(own, [.. all.Where(each => each.Thumbprint != own.Thumbprint).ToArray()]);
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"{Certificate}, the setting {section}:Certificate, cannot be used: {error.Message} Give a PEM or PFX file, and check {section}:CertificateKey and {section}:CertificatePassword.",
                error
            );
        }
    }

    private X509Certificate2Collection ReadPem(string file)
    {
        var key = string.IsNullOrEmpty(CertificateKey) ? null : CertificateKey;
        using var own = string.IsNullOrEmpty(CertificatePassword)
            ? X509Certificate2.CreateFromPemFile(file, key)
            : X509Certificate2.CreateFromEncryptedPemFile(file, CertificatePassword, key);

        // Windows serves TLS only with a key that came from PKCS #12.
        var all = X509CertificateLoader.LoadPkcs12Collection(own.Export(X509ContentType.Pkcs12), null);
        all.ImportFromPemFile(file);
        return all;
    }
}

/// <param name="Chain">The authorities' certificates that came with it.</param>
public sealed record ServerCertificate(X509Certificate2 Own, X509Certificate2Collection Chain);
