using CraneMonitor.Life;
using CraneMonitor.Storage.Access;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Access;

public sealed record GatewayInfo(string Name, string Machines, DateTimeOffset Created);

/// <summary>CraneMonitor's own account on a broker whose logins it keeps. No gateway can have that name.</summary>
public sealed class BrokerAccount(string name)
{
    public string Name { get; } =
        LoginName.IsValid(name)
            ? name
            : throw new InputException($"Mqtt:LoginFolder needs Mqtt:Username. {LoginName.Rule}");
}

/// <summary>Manages the gateways' MQTT logins.</summary>
public sealed class Gateways(IDbContextFactory<MonitorDb> database, TimeProvider clock, BrokerAccount? own = null)
{
    /// <summary>Gives the password, which is not kept.</summary>
    public async Task<string> AddAsync(Actor actor, string name, string machines, CancellationToken cancel = default)
    {
        actor.Require(Permission.Administer);
        if (name == own?.Name)
        {
            throw new InputException($"'{name}' is CraneMonitor's own account on the broker. Choose another name.");
        }

        var (password, pattern) = (Secrets.New(), new MachinePattern(machines).ToString());
        await using var db = await database.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(Gateways), cancel);
        if (await db.Set<GatewayLogin>().AnyAsync(login => login.Name == name, cancel))
        {
            throw new InputException($"There is already a gateway '{name}'. Choose another name, or remove it first.");
        }

        db.Add(
            new GatewayLogin
            {
                Name = LoginName.Checked(name),
                Hash = Secrets.Hash(password),
                MosquittoHash = MosquittoHash.Of(password),
                Machines = pattern,
                CreatedAt = clock.GetUtcNow().ToUnixTimeMilliseconds(),
            }
        );
        db.Audit(clock, actor.Name, "gateway.add", name, $"For the machines {pattern}");
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
        return password;
    }

    public async Task<List<GatewayInfo>> ListAsync(Actor actor, CancellationToken cancel = default)
    {
        actor.Require(Permission.Administer);
        await using var db = await database.CreateDbContextAsync(cancel);
        return await db.Set<GatewayLogin>()
            .OrderBy(login => login.Name)
            .Select(login => new GatewayInfo(
                login.Name,
                login.Machines,
                DateTimeOffset.FromUnixTimeMilliseconds(login.CreatedAt)
            ))
            .ToListAsync(cancel);
    }

    public async Task RemoveAsync(Actor actor, string name, CancellationToken cancel = default)
    {
        actor.Require(Permission.Administer);
        await using var db = await database.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(Gateways), cancel);
        db.Remove(
            await db.FindAsync<GatewayLogin>([name], cancel)
                ?? throw new InputException($"There is no gateway '{name}'.")
        );
        db.Audit(clock, actor.Name, "gateway.remove", name);
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
    }
}
