using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Mqtt;

[NeedsServer]
public sealed class BrokerSubscriptionTests : IAsyncDisposable
{
    private readonly MosquittoServer _broker = new();
    private readonly TempFolder _files = new();

    [Theory]
    [InlineData("5")]
    [InlineData("3.1.1")]
    public async Task Nothing_is_lost_across_restarts_of_the_broker_and_of_ourselves(string version)
    {
        await using var plant = new TestPlant(("Mqtt:Url", _broker.Url), ("Mqtt:Version", version));
        await plant.StartAsync();
        await Eventually.True(() => plant.Status.Broker.Problem is not null);
        await _broker.StartAsync();
        await Eventually.True(() => plant.Status.IsReady);
        await MosquittoPub.SendAsync(_broker.Port, Topic, LoadMessages(0, 1000));

        await _broker.StopAsync();
        await Eventually.True(() => !plant.Status.IsReady);
        await _broker.StartAsync();
        await MosquittoPub.SendAsync(_broker.Port, Topic, LoadMessages(1000, 1000));
        await Eventually.True(() => plant.Status.IsReady);

        await plant.StopAsync();
        await MosquittoPub.SendAsync(_broker.Port, Topic, LoadMessages(2000, 3000));
        await plant.StartAsync();

        await AssertStoredAsync(plant, 5000);
        Assert.Null(plant.Status.Broker.Problem);
    }

    [Fact]
    public async Task The_broker_keeps_what_the_inbox_cannot_take()
    {
        await _broker.StartAsync();
        await using var plant = await SubscribeAsync(("Mqtt:Url", _broker.Url));

        using (plant.BreakTable("inbox.db", "messages"))
        {
            await MosquittoPub.SendAsync(_broker.Port, Topic, LoadMessages(0, 100));
            await Eventually.True(() => plant.Status.Inbox.Problem is not null);
        }

        await AssertStoredAsync(plant, 100);
    }

    [Fact]
    public async Task An_old_retained_message_is_no_sign_of_life_but_a_new_one_counts()
    {
        await _broker.StartAsync();
        await MosquittoPub.SendAsync(_broker.Port, Topic, ["""{"position_m":1}"""], "--retain");
        await using var plant = await SubscribeAsync(("Mqtt:Url", _broker.Url));

        await MosquittoPub.SendAsync(_broker.Port, Topic, LoadMessages(0, 1), "--retain");

        await AssertStoredAsync(plant, 1);
    }

    [Fact]
    public async Task Tls_needs_a_trusted_certificate_and_the_right_password()
    {
        var certificate = await SecureTheBrokerAsync("plant", "p@ss:word");
        var address = $"127.0.0.1:{_broker.Port}";
        await using var untrusting = new TestPlant(("Mqtt:Url", $"mqtts://plant:p%40ss:word@{address}"));
        await using var mistyped = new TestPlant(
            ("Mqtt:Url", $"mqtts://{address}"),
            ("Mqtt:CaFile", certificate),
            ("Mqtt:Username", "plant"),
            ("Mqtt:Password", "oops")
        );
        await untrusting.StartAsync();
        await mistyped.StartAsync();
        await using var plant = await SubscribeAsync(
            ("Mqtt:Url", $"mqtts://plant:p%40ss:word@{address}"),
            ("Mqtt:CaFile", certificate)
        );

        await MosquittoPub.SendAsync(
            _broker.Port,
            Topic,
            LoadMessages(0, 3),
            "--cafile",
            certificate,
            "-u",
            "plant",
            "-P",
            "p@ss:word"
        );

        await AssertStoredAsync(plant, 3);
        await Eventually.True(() => untrusting.Status.Broker.Problem?.Contains("certificate") == true);
        await Eventually.True(() => mistyped.Status.Broker.Problem?.Contains("NotAuthorized") == true);
        Assert.False(untrusting.Status.IsReady || mistyped.Status.IsReady);
    }

    public async ValueTask DisposeAsync()
    {
        await _broker.DisposeAsync();
        _files.Dispose();
    }

    private static async Task<TestPlant> SubscribeAsync(params (string, string)[] settings)
    {
        var plant = new TestPlant(settings);
        await plant.StartAsync();
        await Eventually.True(() => plant.Status.IsReady);
        return plant;
    }

    private static async Task AssertStoredAsync(TestPlant plant, int count)
    {
        await Eventually.True(async () => (await plant.StoredAsync()).Count >= count);
        Assert.Equal(Loads(0, count), await plant.StoredAsync());
    }

    private async Task<string> SecureTheBrokerAsync(string user, string password)
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest(
            "CN=test broker",
            key,
            HashAlgorithmName.SHA256,
            RSASignaturePadding.Pkcs1
        );
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        using var passwd = Process.Start("mosquitto_passwd", ["-c", "-b", _files["passwords"], user, password]);
        await passwd.WaitForExitAsync(Cancel);
        _broker.Settings = $"""
            certfile {_files.Write("broker.pem", certificate.ExportCertificatePem())}
            keyfile {_files.Write("broker.key", key.ExportPkcs8PrivateKeyPem())}
            password_file {_files["passwords"]}
            """;
        await _broker.StartAsync();
        return _files["broker.pem"];
    }
}
