using CraneMonitor.Life;
using CraneMonitor.Storage.Access;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Access;

public sealed record TokenInfo(string Name, Role Role, DateTimeOffset Created, DateTimeOffset? LastUsed);

/// <summary>Bearer tokens for the API.</summary>
public sealed class Tokens(IDbContextFactory<MonitorDb> database, TimeProvider clock)
{
    // Noting every use would make each read a write.
    private const long UseResolutionMs = 60_000;

    /// <summary>Gives the token, which is not kept.</summary>
    public async Task<string> AddAsync(Actor actor, string name, Role role, CancellationToken cancel = default)
    {
        actor.Require(Permission.Administer);
        var secret = "cm_" + Secrets.New();
        await using var db = await database.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(Tokens), cancel);
        if (await db.Set<ApiToken>().AnyAsync(token => token.Name == name, cancel))
        {
            throw new InputException($"There is already a token '{name}'. Choose another name, or revoke it first.");
        }

        db.Add(
            new ApiToken
            {
                Name = LoginName.Checked(name),
                Hash = Secrets.Hash(secret),
                Role = role.Name(),
                CreatedAt = clock.GetUtcNow().ToUnixTimeMilliseconds(),
            }
        );
        db.Audit(clock, actor.Name, "token.add", name, $"With the role {role.Name()}");
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
        return secret;
    }

    public async Task<List<TokenInfo>> ListAsync(Actor actor, CancellationToken cancel = default)
    {
        actor.Require(Permission.Administer);
        await using var db = await database.CreateDbContextAsync(cancel);
        return (await db.Set<ApiToken>().OrderBy(token => token.Name).ToListAsync(cancel)).ConvertAll(
            token => new TokenInfo(
                token.Name,
                RoleNames.Parse(token.Role),
                DateTimeOffset.FromUnixTimeMilliseconds(token.CreatedAt),
                token.LastUsedAt is { } at ? DateTimeOffset.FromUnixTimeMilliseconds(at) : null
            )
        );
    }

    public async Task RevokeAsync(Actor actor, string name, CancellationToken cancel = default)
    {
        actor.Require(Permission.Administer);
        await using var db = await database.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(Tokens), cancel);
        db.Remove(
            await db.FindAsync<ApiToken>([name], cancel) ?? throw new InputException($"There is no token '{name}'.")
        );
        db.Audit(clock, actor.Name, "token.revoke", name);
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
    }

    /// <summary>Null for a wrong or revoked token.</summary>
    internal async Task<Actor?> SignInAsync(string secret, CancellationToken cancel = default)
    {
        var (hash, now) = (Secrets.Hash(secret), clock.GetUtcNow().ToUnixTimeMilliseconds());
        await using var db = await database.CreateDbContextAsync(cancel);
        var matching = db.Set<ApiToken>().AsNoTracking().Where(token => token.Hash == hash);
        if (await matching.SingleOrDefaultAsync(cancel) is not { } found)
        {
            return null;
        }

        if (now - (found.LastUsedAt ?? 0) >= UseResolutionMs)
        {
            try
            {
                await matching.ExecuteUpdateAsync(set => set.SetProperty(token => token.LastUsedAt, now), cancel);
            }
            catch (System.Data.Common.DbException)
            {
                // A full disk must not also stop the reading of the ledger.
            }
        }

        return new Actor($"token:{found.Name}", RoleNames.Parse(found.Role));
    }
}
