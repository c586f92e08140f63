using System.Security.Claims;
using CraneMonitor.Life;
using Microsoft.AspNetCore.Http;

namespace CraneMonitor.Access;

/// <summary>Who is acting. A service that changes or exports something takes one, and calls <see cref="Require"/> first.</summary>
/// <param name="Name">As the audit trail shows it: a user's name, <c>token:NAME</c> or <c>cli:ACCOUNT</c>.</param>
/// <param name="Role">Null for one who is not signed in.</param>
public sealed record Actor(string Name, Role? Role)
{
    public static Actor Nobody { get; } = new("", null);

    /// <summary>Whoever can run a command on the data folder can also rewrite it, and so counts as an admin.</summary>
    public static Actor CommandLine { get; } = new($"cli:{Environment.UserName}", Access.Role.Admin);

    public static Actor Of(ClaimsPrincipal principal) =>
        principal.Identity is { IsAuthenticated: true, Name: { } name }
            ? new(name, RoleNames.Parse(principal.FindFirstValue(ClaimTypes.Role)))
            : Nobody;

    /// <summary>Lets a route's handler take an <see cref="Actor"/> as a parameter.</summary>
    public static ValueTask<Actor?> BindAsync(HttpContext context) => new(Of(context.User));

    public bool Can(Permission permission) => Role?.Has(permission) == true;

    public void Require(Permission permission)
    {
        if (!Can(permission))
        {
            throw new AccessDeniedException(permission);
        }
    }

    internal ClaimsPrincipal ToPrincipal(string scheme, params Claim[] more) =>
        new(
            new ClaimsIdentity([new(ClaimTypes.Name, Name), new(ClaimTypes.Role, Role!.Value.Name()), .. more], scheme)
        );
}

public sealed class AccessDeniedException(Permission permission) : InputException(Permissions.WhoMay(permission));
