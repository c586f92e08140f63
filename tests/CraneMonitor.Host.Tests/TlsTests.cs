using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using CraneMonitor.Access;
using CraneMonitor.Ingest;
using CraneMonitor.Life;
using static CraneMonitor.Host.Tests.TestServer;

namespace CraneMonitor.Host.Tests;

public class TlsTests
{
    [Fact]
    [NeedsServer]
    public async Task HTTP_takes_a_PFX_file_and_MQTT_a_pair_of_PEM_files()
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest("CN=127.0.0.1", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        await using var server = new TestServer();
        File.WriteAllBytes(
            server.Settings["Http:Certificate"] = server.Data["site.pfx"],
            certificate.Export(X509ContentType.Pkcs12, server.Settings["Http:CertificatePassword"] = Password)
        );
        File.WriteAllText(
            server.Settings["Mqtt:Certificate"] = server.Data["site.pem"],
            certificate.ExportCertificatePem()
        );
        File.WriteAllText(
            server.Settings["Mqtt:CertificateKey"] = server.Data["site.key"],
            key.ExportPkcs8PrivateKeyPem()
        );
        await server.InitializeAsync();
        var trust = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { certificate },
            RevocationMode = X509RevocationMode.NoCheck,
        };
        using var client = new HttpClient(
            new SocketsHttpHandler { UseProxy = false, SslOptions = { CertificateChainPolicy = trust } }
        );
        var password = await server.Get<Gateways>().AddAsync(Actor.CommandLine, "hall", "crane", Cancel);

        Assert.Equal(
            "ready",
            await client.GetStringAsync($"https://127.0.0.1:{server.Settings["Http:Port"]}/health/ready", Cancel)
        );
        await MosquittoPub.SendAsync(
            server.Get<IngestStatus>().MqttPort.Value,
            "cranes/crane/hoist",
            ["{}"],
            "--cafile",
            server.Data["site.pem"],
            "-u",
            "hall",
            "-P",
            password
        );
    }

    [Fact]
    public async Task A_file_that_is_no_certificate_is_named_with_its_setting()
    {
        await using var server = new TestServer();
        File.WriteAllText(server.Settings["Http:Certificate"] = server.Data["site.pem"], "not one");

        Assert.Contains(
            "site.pem, the setting Http:Certificate",
            (await Assert.ThrowsAsync<InputException>(async () => await server.InitializeAsync())).Message
        );
    }
}
