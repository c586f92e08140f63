using System.Security.Claims;
using CraneMonitor.Life;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Access;
using CraneMonitor.Storage.Audit;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Access;

/// <summary>Checks passwords, and whether a sign-in still holds.</summary>
public sealed class SignIns(IServiceScopeFactory scopes, DataFolder folder, TimeProvider clock) : IDisposable
{
    public const int MinPasswordLength = 12;
    internal const int TriesBeforeLockout = 5;
    internal const int LockoutMinutes = 15;
    private const string StampClaim = "stamp";

    // One check at a time, so that hashing cannot starve the ingest.
    private readonly SemaphoreSlim _turn = new(1);

    public bool IsDemo { get; } = File.Exists(folder.SimulatedMark);

    public Task<ClaimsPrincipal> WithPasswordAsync(string name, string password) =>
        WithCheckedUserAsync(name.Trim(), password, (scope, user) => AdmitAsync(scope, user));

    /// <summary>Ends the user's other sign-ins, and gives the one that replaces them.</summary>
    public Task<ClaimsPrincipal> ChangePasswordAsync(string name, string current, string chosen) =>
        WithCheckedUserAsync(name, current, async (scope, user) =>
        {
            scope.Db.Audit(clock, user.UserName!, "user.password", user.UserName!);
            await scope.Manager.ChangePasswordAsync(user, current, chosen).OrThrowAsync();
            return await AdmitAsync(scope, user);
        });

    /// <summary>False once the user is disabled, or has another role or password.</summary>
    public async Task<bool> HoldsAsync(ClaimsPrincipal principal, CancellationToken cancel)
    {
        var (name, stamp) = (principal.Identity?.Name, principal.FindFirstValue(StampClaim));
        await using var scope = new UserScope(scopes);
        return await scope.Db.Users.AnyAsync(
            user => user.UserName == name && user.SecurityStamp == stamp && !user.IsDisabled,
            cancel
        );
    }

    public void Dispose() => _turn.Dispose();

    internal async Task<ClaimsPrincipal> AsDemoUserAsync(Role role)
    {
        await using var scope = new UserScope(scopes);
        var name = $"demo-{role.Name()}";
        if (await scope.Manager.FindByNameAsync(name) is not { } user)
        {
            user = new User { UserName = name, Role = role.Name() };
            scope.Db.Audit(clock, name, "user.add", name, "By the demo");
            await scope.Manager.CreateAsync(user).OrThrowAsync();
        }

        return user.IsDisabled
            ? throw new InputException($"An admin has disabled {name}.")
            : await AdmitAsync(scope, user);
    }

    // One answer for every cause, so that it does not tell which names exist.
    private static InputException Refused() =>
        new(
            $"The name or the password is wrong, or the account is disabled or locked. {TriesBeforeLockout} wrong passwords lock it for {LockoutMinutes} minutes."
        );

    private async Task<ClaimsPrincipal> WithCheckedUserAsync(
        string name,
        string password,
        Func<UserScope, User, Task<ClaimsPrincipal>> then
    )
    {
        await _turn.WaitAsync();
        try
        {
            await using var scope = new UserScope(scopes);
            var user = LoginName.IsValid(name) ? await scope.Manager.FindByNameAsync(name) : null;
            if (user is not { IsDisabled: false, PasswordHash: not null } || await scope.Manager.IsLockedOutAsync(user))
            {
                // As slow as a real check. The name is not recorded: it may be a password in the wrong field.
                scope.Manager.PasswordHasher.HashPassword(new User { Role = "" }, password);
                throw Refused();
            }

            // Hashing is too slow to hold the database for, so another process may have changed the user by its end.
            var (isRight, hash) = (await scope.Manager.CheckPasswordAsync(user, password), user.PasswordHash);
            await using var transaction = await scope.BeginAsync();
            await scope.Db.Entry(user).ReloadAsync();
            if (user.IsDisabled || user.PasswordHash != hash || await scope.Manager.IsLockedOutAsync(user))
            {
                throw Refused();
            }

            if (isRight)
            {
                var principal = await then(scope, user);
                await transaction.CommitAsync();
                return principal;
            }

            scope.Db.Audit(
                clock,
                user.UserName!,
                user.AccessFailedCount + 1 < TriesBeforeLockout ? "user.wrong-password" : "user.lockout",
                user.UserName!
            );
            await scope.Manager.AccessFailedAsync(user).OrThrowAsync();
            await transaction.CommitAsync();
            throw Refused();
        }
        finally
        {
            _turn.Release();
        }
    }

    private async Task<ClaimsPrincipal> AdmitAsync(UserScope scope, User user)
    {
        (user.AccessFailedCount, user.LastSignInAt) = (0, clock.GetUtcNow().ToUnixTimeMilliseconds());
        scope.Db.Audit(clock, user.UserName!, "user.sign-in", user.UserName!);
        await scope.Manager.UpdateAsync(user).OrThrowAsync();
        return new Actor(user.UserName!, RoleNames.Parse(user.Role)).ToPrincipal(
            CookieAuthenticationDefaults.AuthenticationScheme,
            new Claim(StampClaim, user.SecurityStamp!)
        );
    }
}
