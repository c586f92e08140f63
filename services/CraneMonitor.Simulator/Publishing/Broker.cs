using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using CraneMonitor.Life;
using MQTTnet;

namespace CraneMonitor.Simulator.Publishing;

/// <summary>Where to publish. Not a record, so that printing it cannot show the password.</summary>
public sealed class Broker
{
    private const int PlainPort = 1883;
    private const int TlsPort = 8883;
    private const long MaxCaBytes = 1 << 20;
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(15);

    private readonly string _host;
    private readonly int _port;
    private readonly bool _tls;
    private readonly string? _user;
    private readonly string? _password;
    private readonly X509Certificate2Collection? _authorities;

    /// <param name="url"><c>mqtt://host[:port]</c>, or <c>mqtts://</c> for TLS.</param>
    /// <param name="caFile">PEM certificates to trust in place of the system's.</param>
    /// <exception cref="InputException">The address or the file is wrong.</exception>
    public Broker(string url, string? user = null, string? password = null, string? caFile = null)
    {
        if (url.Contains('@', StringComparison.Ordinal))
        {
            throw new InputException(
                "The broker's address holds a login. Give the user and the password apart from it."
            );
        }

        if (
            !Uri.TryCreate(url, UriKind.Absolute, out var uri)
            || uri is not { Scheme: "mqtt" or "mqtts", Host.Length: > 0, PathAndQuery: "/", Port: not 0 }
        )
        {
            throw new InputException(
                $"'{url}' is not a broker's address. Write mqtt://host:port, or mqtts://host:port for TLS."
            );
        }

        (_host, _tls, _user, _password) = (uri.IdnHost, uri.Scheme == "mqtts", user, password);
        _port =
            uri.Port > 0 ? uri.Port
            : _tls ? TlsPort
            : PlainPort;
        Url = FormattableString.Invariant($"{uri.Scheme}://{uri.Host}:{_port}");
        if (password is not null && user is null)
        {
            throw new InputException("The broker's password needs a user. Give both.");
        }

        _authorities =
            caFile is null ? null
            : _tls ? ReadAuthorities(caFile)
            : throw new InputException(
                "A CA certificate has no use without TLS. Begin the broker's address with mqtts://."
            );
    }

    public string Url { get; }

    internal MqttClientOptions ClientOptions(string clientId)
    {
        var builder = new MqttClientOptionsBuilder()
            .WithTcpServer(_host, _port)
            .WithClientId(clientId)
            .WithTimeout(Timeout);
        if (_user is not null)
        {
            builder.WithCredentials(_user, _password);
        }

        if (_tls)
        {
            // A plant's own authority seldom publishes a revocation list.
            builder.WithTlsOptions(
                new MqttClientTlsOptions
                {
                    UseTls = true,
                    TargetHost = _host,
                    TrustChain = _authorities,
                    RevocationMode = X509RevocationMode.NoCheck,
                    CertificateValidationHandler = MqttClientDefaultCertificateValidationHandler.Handle,
                }
            );
        }

        return builder.Build();
    }

    private static X509Certificate2Collection ReadAuthorities(string file)
    {
        X509Certificate2Collection authorities = [];
        try
        {
            if (new FileInfo(file).Length is > 0 and <= MaxCaBytes)
            {
                authorities.ImportFromPemFile(file);
            }
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException($"Cannot read the CA certificate '{file}': {error.Message}", error);
        }

        return authorities.Count > 0
            ? authorities
            : throw new InputException(
                $"'{file}' is not a CA certificate. Give a PEM file of up to 1 MiB, with '-----BEGIN CERTIFICATE-----' in it."
            );
    }
}
