using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Access;
using CraneMonitor.Life;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using Microsoft.AspNetCore.Identity;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Planning;

/// <summary>
/// Each user's secret for the calendar feed, whose readers cannot sign in. It opens nothing else. It is kept under the user's
/// security stamp, so whatever ends their sign-ins ends it too.
/// </summary>
public sealed class CalendarLinks(IDbContextFactory<MonitorDb> databases, TimeProvider clock)
{
    private const string Purpose = "calendar";

    /// <summary>Gives a secret, which is not kept, and ends the user's last one.</summary>
    public async Task<string> RenewAsync(Actor actor, CancellationToken cancel = default)
    {
        actor.Require(Permission.Reports);
        var secret = RandomNumberGenerator.GetHexString(48, lowercase: true);
        await SetAsync(actor, "calendar.link", secret, cancel);
        return secret;
    }

    public Task RevokeAsync(Actor actor, CancellationToken cancel = default)
    {
        actor.Require(Permission.Reports);
        return SetAsync(actor, "calendar.revoke", null, cancel);
    }

    public async Task<bool> OpensAsync(string secret, CancellationToken cancel = default)
    {
        var hash = Hash(secret);
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await db.UserTokens.AnyAsync(
            link =>
                link.LoginProvider == Purpose
                && link.Value == hash
                && db.Users.Any(user => user.Id == link.UserId && user.SecurityStamp == link.Name),
            cancel
        );
    }

    private static string Hash(string secret) =>
        "sha256:" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    private async Task SetAsync(Actor actor, string action, string? secret, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(CalendarLinks), cancel);
        var user = await db.Users.SingleOrDefaultAsync(one => one.UserName == actor.Name, cancel)
            ?? throw new InputException("A calendar link belongs to a user. Sign in as one.");
        await db
            .UserTokens.Where(link => link.UserId == user.Id && link.LoginProvider == Purpose)
            .ExecuteDeleteAsync(cancel);
        if (secret is not null)
        {
            db.Add(
                new IdentityUserToken<string>
                {
                    UserId = user.Id,
                    LoginProvider = Purpose,
                    Name = user.SecurityStamp!,
                    Value = Hash(secret),
                }
            );
        }

        db.Audit(clock, actor.Name, action, actor.Name);
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
    }
}
