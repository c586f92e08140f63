using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using CraneMonitor.Life;
using CraneMonitor.Simulator.Publishing;
using Microsoft.Extensions.Time.Testing;
using static CraneMonitor.Simulator.Tests.Styles;

namespace CraneMonitor.Simulator.Tests;

public class BrokerTests
{
    [Theory]
    [InlineData("127.0.0.1:1883", null, "mqtt://host:port")]
    [InlineData("http://127.0.0.1", null, "mqtt://host:port")]
    [InlineData("mqtt://127.0.0.1/cranes", null, "mqtt://host:port")]
    [InlineData("mqtt://user:secret@127.0.0.1", null, "holds a login")]
    [InlineData("mqtt://127.0.0.1", "ca.pem", "mqtts://")]
    [InlineData("mqtts://127.0.0.1", "missing.pem", "Cannot read the CA certificate")]
    [InlineData("mqtts://127.0.0.1", "ca.pem", "not a CA certificate")]
    public void A_wrong_address_or_certificate_file_is_refused(string url, string? caFile, string cause)
    {
        using var folder = new TempFolder();
        folder.Write("ca.pem", "no certificate");
        var error = Assert.Throws<InputException>(() =>
            new Broker(url, caFile: caFile is null ? null : folder[caFile])
        );

        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_broker_that_is_not_running_is_named()
    {
        await using var server = new MosquittoServer();

        await AssertRefused(new Broker(server.Url), $"{server.Url}. Connection refused");
    }

    [Fact]
    [NeedsServer]
    public async Task It_logs_in_over_tls_and_names_each_refusal()
    {
        using var folder = new TempFolder();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var otherKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (certificate, other) = (
            folder.Write("broker.pem", Certificate(key)),
            folder.Write("other.pem", Certificate(otherKey))
        );
        folder.Write("users", "gateway:right\nviewer:right\n");
        using var hashing = Process.Start("mosquitto_passwd", ["-U", folder["users"]]);
        await hashing.WaitForExitAsync(TestContext.Current.CancellationToken);
        await using var server = new MosquittoServer();
        server.Settings = $"""
            certfile {certificate}
            keyfile {folder.Write("broker.key", key.ExportPkcs8PrivateKeyPem())}
            password_file {folder["users"]}
            acl_file {folder.Write("acl", "user gateway\ntopic write cranes/#\n")}
            """;
        await server.StartAsync();
        var url = $"mqtts://127.0.0.1:{server.Port}";

        Assert.True((await Publish(new Broker(url, "gateway", "right", certificate))).Messages > 0);
        await AssertRefused(new Broker(url, "gateway", "wrong", certificate), "refused the login");
        await AssertRefused(new Broker(url, "viewer", "right", certificate), "refused a message on cranes/");
        await AssertRefused(new Broker(url, "gateway", "right", other), "certificate");
        await AssertRefused(new Broker(url, "gateway", "right"), "certificate");
        await AssertRefused(new Broker(server.Url, "gateway", "right"), "TLS");
    }

    private static string Certificate(ECDsa key)
    {
        var request = new CertificateRequest("CN=test broker", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        return certificate.ExportCertificatePem();
    }

    private static async Task<PublishCounts> Publish(Broker broker)
    {
        var plant = new PlantSimulator(
            [Simulate("stacker-1250"), Simulate("nameplate-3200")],
            broker,
            new FakeTimeProvider(Monday)
        );
        await plant
            .RunAsync(Monday.AddMinutes(-1), Monday, TestContext.Current.CancellationToken)
            .WaitAsync(Eventually.Deadline, TestContext.Current.CancellationToken);
        return plant.Counts;
    }

    private static async Task AssertRefused(Broker broker, string cause) =>
        Assert.Contains(
            cause,
            (await Assert.ThrowsAsync<InputException>(() => Publish(broker))).Message,
            StringComparison.Ordinal
        );
}
