using System.Security.Cryptography;
using CraneMonitor.Storage.Cluster;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;
using MQTTnet;

namespace CraneMonitor.Ingest.Mqtt;

/// <summary>The installation's session on an outside broker. Its default name is kept in the database, so every process resumes the same one.</summary>
internal sealed class BrokerSession
{
    private readonly MqttSettings _settings;
    private readonly IDbContextFactory<MonitorDb> _databases;
    private string? _identity;

    public BrokerSession(MqttSettings settings, IDbContextFactory<MonitorDb> databases)
    {
        (_settings, _databases) = (settings, databases);

        // Wrong settings must stop the start.
        BrokerOptions.ToConnect(settings, "cranemonitor");
    }

    public async Task<MqttClientOptions> OptionsAsync(CancellationToken cancel) =>
        BrokerOptions.ToConnect(_settings, "cranemonitor" + (_identity ??= await IdentityAsync(cancel)));

    private async Task<string> IdentityAsync(CancellationToken cancel)
    {
        await using var db = await _databases.CreateDbContextAsync(cancel);
        var offer = RandomNumberGenerator.GetHexString(10, lowercase: true);
        await db.Database.ExecuteSqlAsync(
            $"""INSERT INTO "InstallationIdentity" ("Id", "Value") VALUES (1, {offer}) ON CONFLICT DO NOTHING""",
            cancel
        );
        return await db.Set<InstallationIdentity>().Select(identity => identity.Value).SingleAsync(cancel);
    }
}
