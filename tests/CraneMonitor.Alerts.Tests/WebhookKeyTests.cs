using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Access;
using CraneMonitor.Alerts.Delivery;
using CraneMonitor.Ledger;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Backup;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Moving;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Alerts.Tests;

/// <summary>A webhook cannot be read from the database, and still works wherever its installation goes.</summary>
public sealed class WebhookKeyTests : IDisposable
{
    private const string Token = "T0K3N-in-the-path";
    private static readonly Actor Admin = new("admin", Role.Admin);

    private readonly TempFolder _folder = new();
    private readonly WebListener _web = new();

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private string Host => new Uri(_web.Url).Authority;

    [Fact]
    public async Task The_files_hold_nothing_of_it_and_a_restored_backup_delivers()
    {
        await using var original = await OpenAsync("a");
        var secret = await SubscribeAsync(original);
        await AssertDeliversAsync(original, secret);
        AssertFilesLack("a", secret);

        await ActivatorUtilities.CreateInstance<BackupWriter>(original).WriteAsync(_folder["a.zip"], Cancel);
        await new BackupRestorer(_ => Configuration(), "test").RestoreAsync(
            _folder["a.zip"],
            new(_folder["b"]),
            Cancel
        );

        await using var restored = await OpenAsync("b");
        await AssertDeliversAsync(restored, secret);
        await AssertHostIsShownAsync(restored);
    }

    [Fact]
    public async Task Plain_rows_are_encrypted_and_leave_no_copy()
    {
        const string secret = "5ecre7-of-release-0.1.0";
        await using (var old = await OpenAsync("a"))
        {
            await StorePlainAsync(old, secret);
        }

        await using var upgraded = await OpenAsync("a");

        AssertFilesLack("a", secret);
        await AssertDeliversAsync(upgraded, secret);
        await AssertHostIsShownAsync(upgraded);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Without_the_key_messages_wait_and_say_why(bool isKeyFound)
    {
        string secret;
        await using (var before = await OpenAsync("a"))
        {
            secret = await SubscribeAsync(before);
        }

        Directory.Move(_folder["a/webhook-keys"], _folder["elsewhere"]);
        await using var services = await OpenAsync("a");
        await SendTestAsync(services);

        var waiting = Assert.Single(await services.GetRequiredService<Deliveries>().ListAsync(Admin, Cancel));
        Assert.Equal((DeliveryState.Waiting, 0), (waiting.State, waiting.Attempts));
        Assert.Contains("The key to this webhook is missing", waiting.Problem);
        Assert.Empty(_web.Calls);

        if (isKeyFound)
        {
            Directory.Move(_folder["elsewhere"], _folder["a/webhook-keys"]);
        }
        else
        {
            secret = await SubscribeAsync(services);
        }

        await AssertDeliversAsync(services, secret, calls: 2);
    }

    [Fact]
    [NeedsServer]
    public async Task After_a_move_every_data_folder_on_the_database_delivers()
    {
        const string secret = "5ecre7-of-release-0.1.0";
        await using var postgres = new PostgresServer();
        await postgres.StartAsync();
        var database = postgres.NewDatabase();
        var setting = $"Postgres={database}";
        await using (var old = await OpenAsync("a"))
        {
            await StorePlainAsync(old, secret);
        }

        Microsoft.Data.Sqlite.SqliteConnection.ClearPool(new($"Data Source={_folder["a/monitor.db"]};Pooling=True"));
        var mover = new InstallationMover(new(_folder["a"]), Configuration(setting), "test", TimeProvider.System);
        await mover.MoveAsync(cancel: Cancel);

        await using var other = await OpenAsync("b", setting);
        await AssertDeliversAsync(other, secret);
        var key = await File.ReadAllBytesAsync(Directory.GetFiles(_folder["b/webhook-keys"]).Single(), Cancel);
        var dump = (string)
            await PostgresServer.QueryAsync(database, "SELECT schema_to_xml('public', true, true, '')::text");
        Assert.Contains("sealed:", dump);
        Assert.All([secret, Token, Host, Convert.ToBase64String(key)], plain => Assert.DoesNotContain(plain, dump));
    }

    [Fact]
    [NeedsServer]
    public async Task With_a_passphrase_the_database_login_is_not_enough()
    {
        await using var postgres = new PostgresServer();
        await postgres.StartAsync();
        var setting = $"Postgres={postgres.NewDatabase()}";
        await using var first = await OpenAsync("a", setting);
        await using var runningAlready = await OpenAsync("b", setting);
        var secret = await SubscribeAsync(first);
        await AssertDeliversAsync(runningAlready, secret);

        await using var locking = await OpenAsync("a", setting, "Webhooks:Passphrase=a long one");
        await using var stranger = await OpenAsync("c", setting);
        await SendTestAsync(stranger);
        Assert.Empty(_web.Calls);

        await using var friend = await OpenAsync("d", setting, "Webhooks:Passphrase=a long one");
        await AssertDeliversAsync(friend, secret, calls: 2);
    }

    public void Dispose()
    {
        _web.Dispose();
        _folder.Dispose();
    }

    private static IConfiguration Configuration(params string[] settings) =>
        new ConfigurationBuilder().AddCommandLine(settings).Build();

    private static async Task SendTestAsync(IServiceProvider services)
    {
        var subscriptions = await services.GetRequiredService<Subscriptions>().ListAsync(Admin, Cancel);
        await services.GetRequiredService<Deliveries>().SendTestAsync(Admin, subscriptions[0].Id, Cancel);
        var sender = services.GetRequiredService<Sender>();
        await sender.StartDueAsync(Cancel);
        await sender.Idle.WaitAsync(Eventually.Deadline, Cancel);
    }

    private async Task<ServiceProvider> OpenAsync(string folder, params string[] settings)
    {
        var configuration = Configuration(settings);
        var services = new ServiceCollection()
            .AddStorage(new DataFolder(_folder[folder]), configuration)
            .AddLedger(configuration)
            .AddAlerts()
            .AddDelivery(configuration, new Uri("https://cranes.example.com"))
            .BuildServiceProvider();
        await services.OpenStorageAsync(Cancel);
        return services;
    }

    private Task<string> SubscribeAsync(IServiceProvider services) =>
        services
            .GetRequiredService<Subscriptions>()
            .AddAsync(Admin, new("", DeliveryChannel.Webhook, _web.Url + Token), Cancel);

    // As release 0.1.0 did, with a removed subscription whose bytes stay in free pages.
    private async Task StorePlainAsync(IServiceProvider services, string secret)
    {
        await using var db = await services
            .GetRequiredService<IDbContextFactory<MonitorDb>>()
            .CreateDbContextAsync(Cancel);
        var kept = Plain(_web.Url + Token);
        var removed = Enumerable.Range(0, 20).Select(n => Plain(_web.Url + Token + new string('x', 1000 + n))).ToList();
        db.AddRange([kept, .. removed]);
        db.Audit(TimeProvider.System, "admin", "subscription.add", $"{Host}/…");
        db.Add(
            new OutboxMessage
            {
                DeliveryId = Guid.NewGuid(),
                Channel = DeliveryChannel.Webhook,
                Destination = kept.Destination,
                Recipient = $"{Host}/…",
                Subject = "Overload",
                Body = "{}",
                State = DeliveryState.Sent,
                CreatedAt = 0,
                DueAt = 0,
                GiveUpAt = 0,
            }
        );
        await db.SaveChangesAsync(Cancel);
        db.RemoveRange(removed);
        await db.SaveChangesAsync(Cancel);

        Subscription Plain(string address) =>
            new()
            {
                Channel = DeliveryChannel.Webhook,
                Address = address,
                Secret = secret,
                Destination = Addresses.Destination(DeliveryChannel.Webhook, address),
                Site = "",
                Machine = "",
                LowestSeverity = Severity.Warning,
            };
    }

    private async Task AssertDeliversAsync(IServiceProvider services, string secret, int calls = 1)
    {
        await SendTestAsync(services);
        Assert.Equal(calls, _web.Calls.Count);
        while (_web.Calls.TryDequeue(out var call))
        {
            var signed = Encoding.UTF8.GetBytes($"{call.Headers["CraneMonitor-Timestamp"]}.{call.Body}");
            var signature = Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(secret), signed));
            Assert.Equal(("/" + Token, $"sha256={signature}"), (call.Path, call.Headers["CraneMonitor-Signature"]));
        }
    }

    private async Task AssertHostIsShownAsync(IServiceProvider services)
    {
        var trail = new AuditReader(services.GetRequiredService<IDbContextFactory<MonitorDb>>());
        var entries = await trail.ListAsync(Admin, "subscription.", cancel: Cancel);
        var messages = await services.GetRequiredService<Deliveries>().ListAsync(Admin, Cancel);
        Assert.Equal([$"{Host}/…"], entries.Select(entry => entry.Subject).Distinct());
        Assert.Equal([$"{Host}/…"], messages.Select(message => message.Recipient).Distinct());
    }

    private void AssertFilesLack(string folder, string secret)
    {
        var files = Directory.GetFiles(_folder[folder], "monitor.db*");
        var text = string.Concat(files.Select(file => Encoding.Latin1.GetString(File.ReadAllBytes(file))));
        Assert.Contains("sealed:", text);
        Assert.All([secret, Token, Host], plain => Assert.False(text.Contains(plain, StringComparison.Ordinal), plain));
    }
}
