using System.Net;
using System.Security.Claims;
using CraneMonitor.Life;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;

namespace CraneMonitor.Access.Web;

public static class BrowserSignIn
{
    /// <param name="stay">For a year from the last visit, as a wall display needs.</param>
    public static Task KeepSignedInAsync(this HttpContext http, ClaimsPrincipal user, bool stay = false) =>
        http.SignInAsync(
            user,
            new AuthenticationProperties
            {
                IsPersistent = stay,
                ExpiresUtc = stay ? TimeProvider.System.GetUtcNow().AddYears(1) : null,
            }
        );

    /// <summary>The host's name counts too, or a proxy, or a site whose name resolves to loopback, would pass for this computer.</summary>
    public static bool OffersDemo(this SignIns signIns, HttpContext http) =>
        signIns.IsDemo
        && http.Connection.RemoteIpAddress is { } remote
        && IPAddress.IsLoopback(remote)
        && (
            http.Request.Host.Host == "localhost"
            || (IPAddress.TryParse(http.Request.Host.Host, out var host) && IPAddress.IsLoopback(host))
        )
        && !http.Request.Headers.ContainsKey("X-Forwarded-For")
        && !http.Request.Headers.ContainsKey("Forwarded");

    public static Task<ClaimsPrincipal> WithOneClickAsync(this SignIns signIns, HttpContext http, string role) =>
        signIns.OffersDemo(http)
            ? signIns.AsDemoUserAsync(RoleNames.Parse(role))
            : throw new InputException("Only the demo signs in without a password, and only on its own computer.");

    /// <summary>The address if it is on this site, and else the first page.</summary>
    public static string SafeReturn(string? url) =>
        url is ['/', ..] && RedirectHttpResult.IsLocalUrl(url) && url.All(c => c is > ' ' and <= '~') ? url : "/";
}
