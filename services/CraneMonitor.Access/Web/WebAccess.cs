using System.Threading.RateLimiting;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Access.Web;

/// <summary>The API takes only bearer tokens and all else only the cookie, so no other site can make a browser call the API.</summary>
public static class WebAccess
{
    /// <summary>The rate limit of pages that take a password.</summary>
    public const string PasswordForms = nameof(PasswordForms);

    public const int FormsPerMinute = 60;

    // MudBlazor and Plotly write inline styles.
    private const string ContentPolicy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'self'";

    /// <summary>Needs <see cref="AccessSetup.AddAccess"/>.</summary>
    public static IServiceCollection AddWebAccess(this IServiceCollection services, DataFolder folder)
    {
        // The keys are as private as the database that holds them, so the warning that they are not encrypted tells nobody anything.
        services.AddDataProtection().SetApplicationName("CraneMonitor");
        services
            .AddOptions<KeyManagementOptions>()
            .Configure<IDbContextFactory<MonitorDb>>(
                (keys, databases) => keys.XmlRepository = new SharedKeys(databases)
            );
        services.AddLogging(logging =>
            logging.AddFilter("Microsoft.AspNetCore.DataProtection.KeyManagement.XmlKeyManager", LogLevel.Error)
        );

        // It would log each refused request.
        services.AddLogging(logging => logging.AddFilter(typeof(TokenHandler).FullName, LogLevel.Warning));

        // A browser that goes from the demo to the real plant must not bring a cookie that the other's keys made.
        var prefix = File.Exists(folder.SimulatedMark) ? "cranemonitor-demo" : "cranemonitor";
        services.AddAntiforgery(options =>
            (options.Cookie.Name, options.Cookie.SecurePolicy) = ($"{prefix}-form", CookieSecurePolicy.SameAsRequest)
        );
        services
            .AddAuthentication(CookieAuthenticationDefaults.AuthenticationScheme)
            .AddScheme<AuthenticationSchemeOptions, TokenHandler>(TokenHandler.Name, null)
            .AddCookie(cookie =>
            {
                (cookie.Cookie.Name, cookie.ExpireTimeSpan) = ($"{prefix}-user", TimeSpan.FromHours(12));
                (cookie.LoginPath, cookie.ReturnUrlParameter, cookie.AccessDeniedPath) = (
                    "/account/sign-in",
                    "return",
                    "/account/denied"
                );
                cookie.ForwardDefaultSelector = context =>
                    context.Request.Path.StartsWithSegments("/api") ? TokenHandler.Name : null;
                cookie.Events.OnValidatePrincipal = RejectEndedAsync;
            });

        var policies = services.AddAuthorizationBuilder().SetFallbackPolicy(PolicyFor(Permission.View));
        Array.ForEach(Enum.GetValues<Permission>(), permission =>
            policies.AddPolicy(permission.ToString(), PolicyFor(permission))
        );
        return services.AddRateLimiter(LimitForms);
    }

    public static void UseWebAccess(this WebApplication app)
    {
        app.Use(
            async (context, next) =>
            {
                var headers = context.Response.Headers;
                (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers["Referrer-Policy"]) = (
                    ContentPolicy,
                    "nosniff",
                    "same-origin"
                );
                try
                {
                    await next(context);
                }
                catch (AccessDeniedException denied) when (!context.Response.HasStarted)
                {
                    await Results
                        .Problem(denied.Message, statusCode: StatusCodes.Status403Forbidden)
                        .ExecuteAsync(context);
                }
            }
        );
        app.UseRateLimiter().UseAuthentication().UseAuthorization();
    }

    private static AuthorizationPolicy PolicyFor(Permission permission) =>
        new AuthorizationPolicyBuilder().RequireAssertion(asked => Actor.Of(asked.User).Can(permission)).Build();

    private static async Task RejectEndedAsync(CookieValidatePrincipalContext cookie)
    {
        if (
            !await cookie
                .HttpContext.RequestServices.GetRequiredService<SignIns>()
                .HoldsAsync(cookie.Principal!, CancellationToken.None)
        )
        {
            cookie.RejectPrincipal();
        }
    }

    private static void LimitForms(RateLimiterOptions limits)
    {
        limits.RejectionStatusCode = StatusCodes.Status429TooManyRequests;
        limits.OnRejected = (rejected, cancel) =>
            new(rejected.HttpContext.Response.WriteAsync("Too many tries from this address. Wait a minute.", cancel));
        limits.AddPolicy(PasswordForms, context =>
            HttpMethods.IsPost(context.Request.Method)
                ? RateLimitPartition.GetFixedWindowLimiter($"from {context.Connection.RemoteIpAddress}", _ =>
                    new() { PermitLimit = FormsPerMinute, Window = TimeSpan.FromMinutes(1) }
                )
                : RateLimitPartition.GetNoLimiter("reading")
        );
    }
}
