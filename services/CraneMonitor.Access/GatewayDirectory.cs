using System.Collections.Concurrent;
using CraneMonitor.Storage.Access;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Access;

/// <summary>A login that all its connections share.</summary>
public sealed class Gateway(string name, MachinePattern machines)
{
    private volatile bool _isRemoved;

    public string Name => name;

    public MachinePattern Machines => machines;

    public bool IsRemoved
    {
        get => _isRemoved;
        internal set => _isRemoved = value;
    }
}

/// <summary>The gateways' logins in memory, so that a whole plant can reconnect at once, even while the database is away.</summary>
public sealed class GatewayDirectory(IDbContextFactory<MonitorDb> database)
{
    private readonly ConcurrentDictionary<string, Gateway> _byHash = [];

    /// <summary>Null for a wrong login. One that another process has just added is found too.</summary>
    public async Task<Gateway?> SignInAsync(string? name, string? password, CancellationToken cancel = default)
    {
        if (name is null || !LoginName.IsValid(name) || string.IsNullOrEmpty(password))
        {
            return null;
        }

        var hash = Secrets.Hash(password);
        if (_byHash.TryGetValue(hash, out var known))
        {
            return known.Name == name ? known : null;
        }

        await using var db = await database.CreateDbContextAsync(cancel);
        return
            await db.Set<GatewayLogin>()
                .AsNoTracking()
                .SingleOrDefaultAsync(login => login.Name == name && login.Hash == hash, cancel)
                is { } added
            ? Remember(added)
            : null;
    }

    /// <summary>Loads the new logins, and marks those that are gone.</summary>
    public async Task RefreshAsync(CancellationToken cancel = default)
    {
        // Taken before the query, so that a login added meanwhile does not seem removed.
        var before = _byHash.Keys;
        await using var db = await database.CreateDbContextAsync(cancel);
        var logins = await db.Set<GatewayLogin>().AsNoTracking().ToListAsync(cancel);
        logins.ForEach(login => Remember(login));
        foreach (var hash in before.Except(logins.Select(login => login.Hash)))
        {
            if (_byHash.TryRemove(hash, out var gone))
            {
                gone.IsRemoved = true;
            }
        }
    }

    private Gateway Remember(GatewayLogin login) =>
        _byHash.GetOrAdd(login.Hash, _ => new Gateway(login.Name, new MachinePattern(login.Machines)));
}
