using CraneMonitor.Life;
using CraneMonitor.Storage.Access;
using CraneMonitor.Storage.Audit;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Access;

/// <param name="State"><c>active</c>, <c>invited</c>, <c>locked</c> or <c>disabled</c>.</param>
public sealed record UserInfo(string Name, Role Role, string State, DateTimeOffset? LastSignIn);

/// <summary>What an admin does with users. An admin never learns a password: its owner chooses it through a link.</summary>
public sealed class Users(IServiceScopeFactory scopes, TimeProvider clock)
{
    /// <summary>Gives the link, relative to the dashboard's address, at which the user chooses a password.</summary>
    public async Task<string> AddAsync(Actor actor, string name, Role role)
    {
        actor.Require(Permission.Administer);
        await using var scope = new UserScope(scopes);
        await using var transaction = await scope.BeginAsync();
        var user = new User { UserName = LoginName.Checked(name), Role = role.Name() };
        var link = PasswordLinks.Issue(scope.Db, clock, user);
        scope.Db.Audit(clock, actor.Name, "user.add", name, $"With the role {role.Name()}");
        await scope.Manager.CreateAsync(user).OrThrowAsync();
        await transaction.CommitAsync();
        return link;
    }

    public async Task<List<UserInfo>> ListAsync(Actor actor)
    {
        actor.Require(Permission.Administer);
        await using var scope = new UserScope(scopes);
        return (await scope.Db.Users.OrderBy(user => user.NormalizedUserName).ToListAsync()).ConvertAll(
            user => new UserInfo(
                user.UserName!,
                RoleNames.Parse(user.Role),
                StateOf(user),
                user.LastSignInAt is { } at ? DateTimeOffset.FromUnixTimeMilliseconds(at) : null
            )
        );
    }

    public Task DisableAsync(Actor actor, string name) => ChangeAsync(actor, name, "user.disable", user =>
        {
            user.IsDisabled = true;
            return "";
        });

    /// <summary>Also ends a lockout.</summary>
    public Task EnableAsync(Actor actor, string name) => ChangeAsync(actor, name, "user.enable", user =>
        {
            (user.IsDisabled, user.LockoutEnd, user.AccessFailedCount) = (false, null, 0);
            return "";
        });

    public Task SetRoleAsync(Actor actor, string name, Role role) => ChangeAsync(actor, name, "user.role", user =>
        {
            var detail = $"From {user.Role} to {role.Name()}";
            user.Role = role.Name();
            return detail;
        });

    /// <summary>Gives a new link in place of any earlier one. The old password holds until the link is used.</summary>
    public async Task<string> ResetLinkAsync(Actor actor, string name)
    {
        actor.Require(Permission.Administer);
        await using var scope = new UserScope(scopes);
        await using var transaction = await scope.BeginAsync();
        var user = await scope.FindAsync(name);
        scope.Db.RemoveRange(await scope.Db.Set<PasswordLink>().Where(link => link.UserId == user.Id).ToListAsync());
        var issued = PasswordLinks.Issue(scope.Db, clock, user);
        scope.Db.Audit(clock, actor.Name, "user.reset-link", user.UserName!);
        await scope.Db.SaveChangesAsync();
        await transaction.CommitAsync();
        return issued;
    }

    private string StateOf(User user) =>
        user.IsDisabled ? "disabled"
        : user.LockoutEnd > clock.GetUtcNow() ? "locked"
        : user is { PasswordHash: null, LastSignInAt: null } ? "invited"
        : "active";

    // The new security stamp ends the user's sign-ins.
    private async Task ChangeAsync(Actor actor, string name, string action, Func<User, string> change)
    {
        actor.Require(Permission.Administer);
        await using var scope = new UserScope(scopes);
        await using var transaction = await scope.BeginAsync();
        var user = await scope.FindAsync(name);
        if (user.UserName == actor.Name)
        {
            throw new InputException(
                "You cannot change your own access, since that could leave no admin. Ask another admin."
            );
        }

        scope.Db.Audit(clock, actor.Name, action, user.UserName!, change(user));
        await scope.Manager.UpdateSecurityStampAsync(user).OrThrowAsync();
        await transaction.CommitAsync();
    }
}
