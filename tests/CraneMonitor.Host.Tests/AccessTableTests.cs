using System.Net;
using System.Net.Http.Json;
using System.Reflection;
using System.Text.RegularExpressions;
using CraneMonitor.Access;
using Microsoft.AspNetCore.Components.Endpoints;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticAssets;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Host.Tests;

public partial class AccessTableTests(TestServerWithJobs server) : IClassFixture<TestServerWithJobs>
{
    public static TheoryData<string> Visitors => [.. AccessTable.Anyone.Split(' ')];

    [Fact]
    public void Every_route_and_page_has_an_entry()
    {
        var routes = server
            .Get<EndpointDataSource>()
            .Endpoints.OfType<RouteEndpoint>()
            .Where(route =>
                route.Metadata.GetMetadata<StaticAssetDescriptor>() is null
                && !Regex.IsMatch(route.RoutePattern.RawText, @"^/?_framework/resource-collection|^\{\*\*path:file\}")
            )
            .SelectMany(route =>
                MethodsOf(route).Select(method => $"{method} /{route.RoutePattern.RawText.TrimStart('/')}")
            );

        AssertListed(AccessTable.Routes, routes);

        static IEnumerable<string> MethodsOf(RouteEndpoint route) =>
            route.Metadata.GetMetadata<ComponentTypeMetadata>() is null
            && route.Metadata.GetMetadata<HttpMethodMetadata>() is { } methods
                ? methods.HttpMethods
                : ["GET"];
    }

    [Fact]
    public void Every_action_has_an_entry() => AssertListed(AccessTable.Actions, Actions().Select(NameOf));

    [Theory]
    [MemberData(nameof(Visitors))]
    public async Task A_route_admits_only_the_listed_roles(string visitor)
    {
        using var browser = server.Client();
        using var program = server.Client();
        if (ActorFor(visitor).Role is { } role)
        {
            await TestServer.SignInAsync(browser, await server.AddUserAsync(role));
            program.DefaultRequestHeaders.Authorization = new(
                "Bearer",
                await server
                    .Get<Tokens>()
                    .AddAsync(Actor.CommandLine, visitor, role, TestContext.Current.CancellationToken)
            );
        }

        await Assert.AllAsync(AccessTable.Routes, async entry =>
        {
            var (method, path) = (entry.Key.Split(' ')[0], Regex.Replace(entry.Key.Split(' ')[1], "{[^}]+}", "1"));
            var isApi = path.StartsWith("/api/", StringComparison.Ordinal);
            using var request = new HttpRequestMessage(new HttpMethod(method), path)
            {
                Content = method == "GET" ? null : JsonContent.Create(new { }),
            };
            using var response = await (isApi ? program : browser).SendAsync(request, TestServer.Cancel);

            var refusal = response.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden
                ? $"{(int)response.StatusCode}"
                : Regex.Match($"{response.Headers.Location}", @"/account/(sign-in|denied)\?").Groups[1].Value;
            string[] expected =
                entry.Value.Split(' ').Contains(visitor) ? [""]
                : visitor == "nobody" ? ["401", "sign-in"]
                : ["403", "denied"];
            Assert.Contains(refusal, expected.Take(isApi ? 1 : 2));
            Assert.NotEqual(HttpStatusCode.InternalServerError, response.StatusCode);
        });
    }

    // The other arguments are empty, so an action must check its actor before it looks at them.
    [Theory]
    [MemberData(nameof(Visitors))]
    public async Task An_action_admits_only_the_listed_roles(string visitor)
    {
        await using var scope = server.Services.CreateAsyncScope();
        await Assert.AllAsync(Actions(), async action =>
        {
            var service = ActivatorUtilities.GetServiceOrCreateInstance(scope.ServiceProvider, action.DeclaringType);
            object[] arguments =
            [
                .. action
                    .GetParameters()
                    .Select(parameter => parameter.ParameterType == typeof(Actor) ? ActorFor(visitor) : null),
            ];

            var error = await Record.ExceptionAsync(() =>
                action.Invoke(service, BindingFlags.DoNotWrapExceptions, null, arguments, null) as Task
                ?? Task.CompletedTask
            );

            Assert.Equal(
                AccessTable.Actions[NameOf(action)].Split(' ').Contains(visitor),
                error is not AccessDeniedException
            );
        });
    }

    private static void AssertListed(Dictionary<string, string> table, IEnumerable<string> found) =>
        Assert.True(
            table.Keys.ToHashSet().SetEquals(found),
            $"Add to {nameof(AccessTable)}: {string.Join(", ", found.Except(table.Keys))}. Remove from it: {string.Join(", ", table.Keys.Except(found))}."
        );

    private static Actor ActorFor(string visitor) =>
        visitor == "nobody" ? Actor.Nobody : new(visitor, RoleNames.Parse(visitor));

    private static string NameOf(MethodInfo action) => $"{action.DeclaringType.Name}.{action.Name}";

    private static IEnumerable<MethodInfo> Actions() =>
        Directory
            .GetFiles(AppContext.BaseDirectory, "*.dll")
            .Select(Path.GetFileNameWithoutExtension)
            .Where(name =>
                name.StartsWith("CraneMonitor", StringComparison.OrdinalIgnoreCase)
                && !name.Contains("Test", StringComparison.Ordinal)
            )
            .SelectMany(name => Assembly.Load(name).GetTypes())
            .Where(type => type != typeof(Actor) && !type.IsNested)
            .SelectMany(type =>
                type.GetMethods(
                    BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly
                )
            )
            .Where(method =>
                !method.IsPrivate
                && !method.IsSpecialName
                && method.GetParameters().Any(parameter => parameter.ParameterType == typeof(Actor))
            );
}
