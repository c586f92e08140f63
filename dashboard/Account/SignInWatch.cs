using CraneMonitor.Access;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Server;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Dashboard.Account;

/// <summary>An open page makes no more requests, so its sign-in is checked on a timer.</summary>
internal sealed class SignInWatch(SignIns signIns, ILoggerFactory logs)
    : RevalidatingServerAuthenticationStateProvider(logs)
{
    protected override TimeSpan RevalidationInterval => TimeSpan.FromSeconds(2);

    protected override async Task<bool> ValidateAuthenticationStateAsync(
        AuthenticationState authenticationState,
        CancellationToken cancellationToken
    )
    {
        try
        {
            return await signIns.HoldsAsync(authenticationState.User, cancellationToken);
        }
        catch (System.Data.Common.DbException)
        {
            // Nobody can be disabled while the database is away, and a wall display must outlast the outage.
            return true;
        }
    }
}
