using CraneMonitor.Life;
using CraneMonitor.Storage.Access;
using CraneMonitor.Storage.Database;
using Microsoft.AspNetCore.Identity;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Access;

/// <summary>Identity and the context that it saves, for one operation. A Blazor circuit's own scope lives for days, and would serve stale users.</summary>
internal sealed class UserScope(IServiceScopeFactory scopes) : IAsyncDisposable
{
    private readonly AsyncServiceScope _scope = scopes.CreateAsyncScope();

    public MonitorDb Db => _scope.ServiceProvider.GetRequiredService<MonitorDb>();

    public UserManager<User> Manager => _scope.ServiceProvider.GetRequiredService<UserManager<User>>();

    /// <summary>Every change to users and their links runs in this.</summary>
    public Task<IDbContextTransaction> BeginAsync() => Db.BeginExclusiveAsync(nameof(Users));

    public async Task<User> FindAsync(string name) =>
        await Manager.FindByNameAsync(name) ?? throw new InputException($"There is no user '{name}'.");

    public ValueTask DisposeAsync() => _scope.DisposeAsync();
}

internal static class IdentityResults
{
    public static async Task OrThrowAsync(this Task<IdentityResult> change)
    {
        if (await change is { Succeeded: false } failed)
        {
            throw new InputException(string.Join(' ', failed.Errors.Select(error => error.Description)));
        }
    }
}
