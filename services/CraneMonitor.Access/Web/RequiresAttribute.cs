using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;

namespace CraneMonitor.Access.Web;

/// <summary>What a page needs beyond <see cref="Permission.View"/>.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class RequiresAttribute(Permission permission) : AuthorizeAttribute(permission.ToString())
{
    public Permission Permission => permission;
}

public static class RoutePermissions
{
    /// <summary>What a route needs beyond <see cref="Permission.View"/>.</summary>
    public static T Requires<T>(this T route, Permission permission)
        where T : IEndpointConventionBuilder => route.RequireAuthorization(new RequiresAttribute(permission));
}
