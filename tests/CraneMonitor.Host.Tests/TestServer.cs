using System.Text.RegularExpressions;
using CraneMonitor.Access;
using CraneMonitor.Host.Server;
using CraneMonitor.Storage;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Host.Tests;

/// <summary>The server in this process, on real ports, with the machine <c>crane</c>.</summary>
public class TestServer : IAsyncLifetime
{
    public const string Password = "a long test password";

    private MonitorServer _server;

    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public TempFolder Data { get; } = new();

    public Dictionary<string, string> Settings { get; } =
        new() { ["Http:Port"] = $"{FreePort.Next()}", ["Mqtt:Port"] = "0" };

    public IServiceProvider Services => _server.Services;

    internal Roles Roles { get; init; } = Roles.Ingest | Roles.Web;

    public T Get<T>() => Services.GetRequiredService<T>();

    public async ValueTask InitializeAsync()
    {
        Data.Write("machines/crane.yaml", Examples.Yaml("stacker-1250"));
        _server = await MonitorServer.OpenAsync(
            new ServerOptions(
                new DataFolder(Data.Path),
                new ConfigurationBuilder()
                    .AddInMemoryCollection(await TestDatabase.SettingsAsync(Data.Path))
                    .AddInMemoryCollection(Settings)
                    .Build(),
                null,
                Roles
            ),
            Cancel
        );
        await _server.StartAsync(Cancel);
    }

    /// <summary>It keeps cookies, and follows no redirect.</summary>
    public HttpClient Client() =>
        new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false })
        {
            BaseAddress = new Uri($"http://127.0.0.1:{Settings["Http:Port"]}"),
        };

    public async Task<string> AddUserAsync(Role role)
    {
        var link = await Get<Users>().AddAsync(Actor.CommandLine, $"user-{Guid.NewGuid():N}", role);
        return await Get<PasswordLinks>().RedeemAsync(link.Split('#')[1], Password);
    }

    /// <summary>Sends a form of the sign-in page, as a browser would.</summary>
    public static async Task<HttpResponseMessage> SignInAsync(
        HttpClient client,
        string name,
        string password = Password,
        string query = "",
        string form = "account"
    )
    {
        var page = await client.GetStringAsync("/account/sign-in", Cancel);
        using var fields = new FormUrlEncodedContent(
            new Dictionary<string, string>
            {
                ["__RequestVerificationToken"] = Regex
                    .Match(page, "__RequestVerificationToken\" value=\"([^\"]+)")
                    .Groups[1]
                    .Value,
                ["_handler"] = form,
                [form == "demo" ? "role" : "name"] = name,
                ["password"] = password,
            }
        );
        return await client.PostAsync("/account/sign-in" + query, fields, Cancel);
    }

    public async ValueTask DisposeAsync()
    {
        await (_server?.DisposeAsync() ?? default);
        Data.Dispose();
        GC.SuppressFinalize(this);
    }
}

/// <summary>Hangfire keeps its state in statics, so only one test class can have this.</summary>
public sealed class TestServerWithJobs : TestServer
{
    public TestServerWithJobs() => Roles = Roles.All;
}
