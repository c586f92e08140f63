using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using CraneMonitor.Life;
using MQTTnet;
using MQTTnet.Formatter;

namespace CraneMonitor.Ingest.Mqtt;

/// <summary>Checks the settings for an outside broker, and turns them into MQTTnet's options.</summary>
internal static class BrokerOptions
{
    /// <summary>Messages that the broker may send before we acknowledge any, so that many share a commit.</summary>
    public const ushort InFlight = 2000;

    public static MqttClientOptions ToConnect(MqttSettings settings, string defaultClientId)
    {
        // The address is not quoted, since it may hold a password.
        if (
            !Uri.TryCreate(settings.Url, UriKind.Absolute, out var url)
            || url.Scheme is not ("mqtt" or "mqtts")
            || url.Host == ""
            || url.PathAndQuery.Length > 1
            || url.Fragment != ""
        )
        {
            throw new InputException(
                "The setting Mqtt:Url is not an MQTT address. Write it as mqtt://host:1883 or mqtts://host:8883. Give a password with special characters as Mqtt:Password."
            );
        }

        var builder = new MqttClientOptionsBuilder()
            .WithTcpServer(
                url.IdnHost,
                url.Port > 0 ? url.Port
                    : url.Scheme == "mqtts" ? 8883
                    : 1883
            )
            .WithClientId(string.IsNullOrEmpty(settings.ClientId) ? defaultClientId : settings.ClientId)
            .WithCleanSession(false)
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(60));

        // Under MQTT 5 a session, and the messages queued for it, end with the connection unless an expiry is given.
        builder = settings.Version switch
        {
            "5" or "5.0" => builder
                .WithProtocolVersion(MqttProtocolVersion.V500)
                .WithSessionExpiryInterval(uint.MaxValue)
                .WithReceiveMaximum(InFlight),
            "3.1.1" => builder.WithProtocolVersion(MqttProtocolVersion.V311),
            _ => throw new InputException($"The setting Mqtt:Version is '{settings.Version}'. Use 5 or 3.1.1."),
        };

        var login = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToList();
        if ((string.IsNullOrEmpty(settings.Username) ? login[0] : settings.Username) is { Length: > 0 } user)
        {
            builder.WithCredentials(
                user,
                string.IsNullOrEmpty(settings.Password) ? login.ElementAtOrDefault(1) : settings.Password
            );
        }

        if (url.Scheme == "mqtts")
        {
            builder.WithTlsOptions(Tls(url.IdnHost, settings.CaFile));
        }

        return builder.Build();
    }

    public static string[] Topics(MqttSettings settings)
    {
        var topics = settings.Topics.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return topics.Length > 0
            ? topics
            : throw new InputException(
                "The setting Mqtt:Topics is empty. Give a filter such as cranes/#, or remove the setting."
            );
    }

    // A plant's network seldom reaches a revocation list.
    private static MqttClientTlsOptions Tls(string host, string? caFile)
    {
        var tls = new MqttClientTlsOptionsBuilder()
            .UseTls()
            .WithTargetHost(host)
            .WithRevocationMode(X509RevocationMode.NoCheck);
        if (string.IsNullOrEmpty(caFile))
        {
            return tls.Build();
        }

        var authorities = new X509Certificate2Collection();
        try
        {
            authorities.ImportFromPemFile(caFile);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new InputException($"{caFile}, the setting Mqtt:CaFile, cannot be read: {error.Message}", error);
        }

        return authorities.Count > 0
            ? tls.WithTrustChain(authorities).Build()
            : throw new InputException(
                $"{caFile}, the setting Mqtt:CaFile, holds no certificate. It must be PEM text, with BEGIN CERTIFICATE."
            );
    }
}
