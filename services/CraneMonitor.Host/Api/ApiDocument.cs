using Microsoft.OpenApi;

namespace CraneMonitor.Host.Api;

/// <summary>The OpenAPI document, made from the routes themselves.</summary>
internal static class ApiDocument
{
    public const string Path = "/api/v1/openapi.json";

    private const string Scheme = "bearer";

    public static IServiceCollection AddApiDocument(this IServiceCollection services) =>
        services.AddOpenApi(options =>
        {
            options.ShouldInclude = route => route.RelativePath?.StartsWith("api/", StringComparison.Ordinal) == true;
            options.AddDocumentTransformer(
                (document, _, _) =>
                {
                    document.Info = new() { Title = "CraneMonitor", Version = "v1" };
                    document.Components ??= new();
                    document.Components.SecuritySchemes = new Dictionary<string, IOpenApiSecurityScheme>
                    {
                        [Scheme] = new OpenApiSecurityScheme
                        {
                            Type = SecuritySchemeType.Http,
                            Scheme = Scheme,
                            Description =
                                "A token from 'cranemonitor token add'. 401 without one, and 403 if its role is too low.",
                        },
                    };
                    document.Security = [new() { [new OpenApiSecuritySchemeReference(Scheme, document)] = [] }];
                    return Task.CompletedTask;
                }
            );
        });
}
