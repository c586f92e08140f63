using System.Net.Http.Headers;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace CraneMonitor.Access.Web;

internal sealed class TokenHandler(
    Tokens tokens,
    IOptionsMonitor<AuthenticationSchemeOptions> options,
    ILoggerFactory logs,
    UrlEncoder encoder
) : AuthenticationHandler<AuthenticationSchemeOptions>(options, logs, encoder)
{
    public const string Name = "Bearer";

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync() =>
        AuthenticationHeaderValue.TryParse(Request.Headers.Authorization, out var header)
        && Name.Equals(header.Scheme, StringComparison.OrdinalIgnoreCase)
        && await tokens.SignInAsync(header.Parameter ?? "", Context.RequestAborted) is { } actor
            ? AuthenticateResult.Success(new(actor.ToPrincipal(Name), Name))
            : AuthenticateResult.NoResult();

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = Name;
        return Results
            .Problem(
                "Send a valid token as 'Authorization: Bearer TOKEN'. Make one with 'cranemonitor token add'.",
                statusCode: StatusCodes.Status401Unauthorized
            )
            .ExecuteAsync(Context);
    }

    protected override Task HandleForbiddenAsync(AuthenticationProperties properties) =>
        Results
            .Problem(
                Permissions.WhoMay(
                    Context.GetEndpoint()?.Metadata.GetMetadata<RequiresAttribute>()?.Permission ?? Permission.View
                ),
                statusCode: StatusCodes.Status403Forbidden
            )
            .ExecuteAsync(Context);
}
