using CraneMonitor.Access;
using CraneMonitor.Storage;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace CraneMonitor.Testing;

// Logins are made in this process, which is far quicker than running a command for each.
public sealed partial class RunningProduct
{
    /// <summary>A login for all machines.</summary>
    public const string GatewayName = "test-gateway";

    public const string UserPassword = "a long test password";

    public string GatewayPassword { get; private set; }

    /// <summary>An admin's, which <see cref="Http"/> sends.</summary>
    public string Token { get; private set; }

    /// <summary>Publishes with <c>mosquitto_pub</c>, as <see cref="GatewayName"/>.</summary>
    public Task PublishAsync(string topic, IEnumerable<string> payloads, params string[] options) =>
        MosquittoPub.SendAsync(MqttPort, topic, payloads, ["-u", GatewayName, "-P", GatewayPassword, .. options]);

    /// <summary>Gives the name of a new user, whose password is <see cref="UserPassword"/>.</summary>
    public Task<string> AddUserAsync(Role role) =>
        WithAccessAsync(async services =>
        {
            var link = await services
                .GetRequiredService<Users>()
                .AddAsync(Actor.CommandLine, $"{role.Name()}-{Guid.NewGuid().ToString()[..6]}", role);
            return await services.GetRequiredService<PasswordLinks>().RedeemAsync(link.Split('#')[1], UserPassword);
        });

    public Task<string> AddTokenAsync(Role role) =>
        WithAccessAsync(services =>
            services.GetRequiredService<Tokens>().AddAsync(Actor.CommandLine, $"test-{Guid.NewGuid():N}", role)
        );

    public Task<string> AddGatewayAsync(string name, string machines) =>
        WithAccessAsync(services =>
            services.GetRequiredService<Gateways>().AddAsync(Actor.CommandLine, name, machines)
        );

    /// <summary>For a folder that was restored from the other's backup.</summary>
    public void UseLoginsOf(RunningProduct other) => (Token, GatewayPassword) = (other.Token, other.GatewayPassword);

    private async Task AddLoginsAsync()
    {
        Token ??= await AddTokenAsync(Role.Admin);
        GatewayPassword ??= await AddGatewayAsync(GatewayName, "*");
        Http.DefaultRequestHeaders.Authorization ??= new("Bearer", Token);
    }

    private async Task<T> WithAccessAsync<T>(Func<IServiceProvider, Task<T>> use)
    {
        var folder = new DataFolder(Data.Path);
        var settings = Environment.Select(each =>
            KeyValuePair.Create(
                each.Key.Replace("CRANEMONITOR_", "", StringComparison.Ordinal)
                    .Replace("__", ":", StringComparison.Ordinal),
                each.Value
            )
        );
        await using var services = new ServiceCollection()
            .AddStorage(folder, new ConfigurationBuilder().AddInMemoryCollection(settings).Build())
            .AddAccess()
            .BuildServiceProvider();
        var result = await use(services);

        // A connection left open here would spare the product its recovery after a kill.
        using var pooled = new SqliteConnection(
            new SqliteConnectionStringBuilder { DataSource = folder.Database }.ToString()
        );
        SqliteConnection.ClearPool(pooled);
        return result;
    }
}
