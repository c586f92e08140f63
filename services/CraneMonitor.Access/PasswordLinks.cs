using CraneMonitor.Life;
using CraneMonitor.Storage.Access;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Access;

/// <summary>One-time links. The code is the link's fragment, which a browser never sends, so it reaches no request log.</summary>
public sealed class PasswordLinks(IServiceScopeFactory scopes, TimeProvider clock)
{
    private static readonly TimeSpan Validity = TimeSpan.FromDays(3);

    /// <summary>Null once there is an admin.</summary>
    public async Task<string?> IssueForFirstAdminAsync()
    {
        await using var scope = new UserScope(scopes);
        if (await HasAdminAsync(scope.Db))
        {
            return null;
        }

        var link = Issue(scope.Db, clock, null);
        await scope.Db.SaveChangesAsync();
        return link;
    }

    public async Task<bool> HasAdminAsync()
    {
        await using var scope = new UserScope(scopes);
        return await HasAdminAsync(scope.Db);
    }

    /// <summary>Sets the password, and gives the user's name. A refused password leaves the link good.</summary>
    /// <param name="adminName">Needed by a link that creates the first admin.</param>
    public async Task<string> RedeemAsync(string code, string password, string adminName = "")
    {
        await using var scope = new UserScope(scopes);
        var (db, hash, now) = (scope.Db, Secrets.Hash(code.Trim()), clock.GetUtcNow().ToUnixTimeMilliseconds());
        await using var transaction = await scope.BeginAsync();
        var link = await db.Set<PasswordLink>()
            .AsNoTracking()
            .SingleOrDefaultAsync(each => each.Hash == hash && each.ExpiresAt > now);
        var user = link?.UserId is { } id ? await scope.Manager.FindByIdAsync(id) : null;
        if (link is null || (user?.IsDisabled ?? await HasAdminAsync(db)))
        {
            throw new InputException("This link is used, too old or incomplete. Ask an admin for a new one.");
        }

        if (user is null)
        {
            user = new User { UserName = LoginName.Checked(adminName.Trim()), Role = Role.Admin.Name() };
            db.Audit(clock, user.UserName, "user.add", user.UserName, "The first admin");
            await scope.Manager.CreateAsync(user).OrThrowAsync();
        }

        (user.PasswordHash, user.LockoutEnd, user.AccessFailedCount) = (null, null, 0);
        db.Audit(clock, user.UserName!, "user.password", user.UserName!, "Through a link");
        await scope.Manager.AddPasswordAsync(user, password).OrThrowAsync();
        await db.Set<PasswordLink>()
            .Where(each => each.UserId == link.UserId || each.ExpiresAt <= now)
            .ExecuteDeleteAsync();
        await transaction.CommitAsync();
        return user.UserName!;
    }

    internal static string Issue(MonitorDb db, TimeProvider clock, User? user)
    {
        var code = Secrets.New();
        db.Add(
            new PasswordLink
            {
                Hash = Secrets.Hash(code),
                UserId = user?.Id,
                ExpiresAt = (clock.GetUtcNow() + Validity).ToUnixTimeMilliseconds(),
            }
        );
        return $"account/{(user is null ? "first-admin" : "set-password")}#{code}";
    }

    private static Task<bool> HasAdminAsync(MonitorDb db)
    {
        var admin = Role.Admin.Name();
        return db.Users.AnyAsync(user => user.Role == admin);
    }
}
