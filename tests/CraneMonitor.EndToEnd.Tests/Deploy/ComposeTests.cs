using System.Net;
using System.Text.RegularExpressions;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;
using Npgsql;
using static CraneMonitor.EndToEnd.Tests.Stacker;

namespace CraneMonitor.EndToEnd.Tests.Deploy;

[NeedsServer]
public class ComposeTests
{
    private const string Load = """{"load_kg": 900}""";

    [Fact]
    public async Task Images_are_pinned_and_only_the_dashboard_and_the_broker_are_published()
    {
        var services = (await ComposeFile.ServicesAsync()).EnumerateObject().ToList();
        var dockerfile = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "deploy", "Dockerfile"), Cancel);
        var images = services
            .Select(service => service.Value.Optional("image"))
            .OfType<string>()
            .Concat(Regex.Matches(dockerfile, @"(?m)^FROM (\S+)").Select(from => from.Groups[1].Value));

        Assert.All(images, image =>
            Assert.Matches(@"(ubuntu:[a-z]+-\d{8}(\.\d+)?|postgres:\d+\.\d+|:\d+\.\d+\.\d+)(-[a-z]+)?$", image)
        );
        Assert.Equal(
            ["cranemonitor", "mosquitto"],
            services
                .Where(service => service.Value.Optional("ports") is not null)
                .Select(service => service.Name)
                .Order()
        );
        Assert.Matches(@"(?m)^USER [1-9]", dockerfile);
    }

    [Fact]
    public async Task The_stack_takes_only_what_a_login_covers_and_loses_nothing_while_CraneMonitor_is_down()
    {
        await using var product = NewProduct().WithMachine("other", Examples.Yaml("nameplate-3200"));
        await using var stack = new LocalStack(await ComposeFile.ServicesAsync(), product);
        var samples = Work(200, new Random(5))[..2600];
        var messages = samples.ConvertAll(sample => Payloads.Json(sample));
        await stack.UpAsync();
        Assert.True(await stack.IsHealthyAsync("cranemonitor"));
        await AssertStoresWantTheirPasswordsAsync(stack);

        // A login publishes for its machine. Under MQTT 3.1.1 another machine's topic is acknowledged too, and dropped.
        var password = (await product.RunAsync("gateway", "add", "hall-2", "--machines", "stacker-*")).Succeeded();
        using var gateway = await SignInAsync(product, "hall-2", password);
        string[] login = ["-u", "hall-2", "-P", password, "-V", "311"];
        Assert.False(await MayPublishAsync(gateway, "cranes/other/hoist"));
        await MosquittoPub.SendAsync(product.MqttPort, "cranes/other/hoist", [Load], login);
        await MosquittoPub.SendAsync(product.MqttPort, Topic, messages[..200], login);
        await product.LifeAsync(Id, life => life.Motion("hoist").Number("samples") == 200);
        Assert.Equal(0, (await product.LifeAsync("other")).Motion("hoist").Number("samples"));
        Assert.Null(await TrySignInAsync(product, "hall-2", password + "x"));

        // The rules follow a new machine, and a gateway with no mapping is heard. Neither ends a connection.
        product.WithMachine("stacker-2", Examples.Yaml(Id));
        await Eventually.True(() => MayPublishAsync(gateway, "cranes/stacker-2/hoist"));
        Assert.True(await MayPublishAsync(gateway, "gateways/hall-2/data"));
        await Eventually.True(async () =>
            (await product.GetAsync("/health")).GetProperty("quarantine").Number("messages") == 1
        );

        // A login made as the dashboard makes it, by the database alone, works until it is removed.
        using var removed = await SignInAsync(product, RunningProduct.GatewayName, product.GatewayPassword);
        (await product.RunAsync("gateway", "remove", RunningProduct.GatewayName)).Succeeded();
        await Eventually.True(() => !removed.IsConnected);
        Assert.Null(await TrySignInAsync(product, RunningProduct.GatewayName, product.GatewayPassword));
        Assert.True(await MayPublishAsync(gateway, "cranes/stacker-2/hoist"));

        // The queue outlasts a change of logins, both before and after a restart of the broker.
        Assert.Equal(0, await product.StopAsync());
        Assert.False(await stack.IsHealthyAsync("cranemonitor"));
        await AddAndSendAsync("before-restart", messages[200..1400]);
        await stack["mosquitto"].StopAsync();
        Assert.False(await stack.IsHealthyAsync("mosquitto"));
        await stack["mosquitto"].StartAsync();
        await stack.HealthyAsync("mosquitto");
        await AddAndSendAsync("after-restart", messages[1400..]);

        // A second start finds its passwords and its data.
        await stack.SetUpAsync();
        await Task.WhenAll(RestartAsync("postgres"), RestartAsync("influxdb"));
        await product.StartAsync();
        await product.LifeAsync(Id, life => life.Motion("hoist").Number("samples") == samples.Count);
        await product.AssertLedgerIsThatOfAsync(samples);

        async Task AddAndSendAsync(string name, List<string> payloads)
        {
            var secret = (await product.RunAsync("gateway", "add", name, "--machines", Id)).Succeeded();
            (await SignInAsync(product, name, secret)).Dispose();
            await MosquittoPub.SendAsync(product.MqttPort, Topic, payloads, "-u", name, "-P", secret);
        }

        async Task RestartAsync(string name)
        {
            await stack[name].StopAsync();
            await stack[name].StartAsync();
            await stack.HealthyAsync(name);
        }
    }

    private static async Task AssertStoresWantTheirPasswordsAsync(LocalStack stack)
    {
        var secrets = Directory
            .GetFiles(stack.Volume("secrets"), "*", SearchOption.AllDirectories)
            .Select(file => File.ReadAllText(file).Trim().Split(':')[^1])
            .ToList();
        Assert.Equal(3, secrets.Distinct().Count(secret => secret.Length == 48));

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        Assert.Equal(
            HttpStatusCode.Unauthorized,
            (await http.GetAsync($"http://127.0.0.1:{stack.Port(8086)}/query?q=SHOW+DATABASES", Cancel)).StatusCode
        );
        var refusal = await Assert.ThrowsAsync<PostgresException>(() =>
            PostgresServer.QueryAsync(
                $"Host=127.0.0.1;Port={stack.Port(5432)};Username=cranemonitor;Password=wrong",
                "SELECT 1"
            )
        );
        Assert.Equal(PostgresErrorCodes.InvalidPassword, refusal.SqlState);
    }

    private static async Task<bool> MayPublishAsync(IMqttClient client, string topic) =>
        (
            await client.PublishStringAsync(
                topic,
                Load,
                MqttQualityOfServiceLevel.AtLeastOnce,
                cancellationToken: Cancel
            )
        ).IsSuccess;

    private static async Task<IMqttClient> SignInAsync(RunningProduct product, string name, string password)
    {
        IMqttClient client = null;
        await Eventually.True(async () =>
        {
            try
            {
                return (client = await TrySignInAsync(product, name, password)) is not null;
            }
            catch (MQTTnet.Exceptions.MqttCommunicationException)
            {
                // The broker is restarting.
                return false;
            }
        });
        return client;
    }

    private static async Task<IMqttClient> TrySignInAsync(RunningProduct product, string name, string password)
    {
        var client = new MqttClientFactory().CreateMqttClient();
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer("127.0.0.1", product.MqttPort)
            .WithProtocolVersion(MqttProtocolVersion.V500)
            .WithCredentials(name, password)
            .Build();
        if ((await client.ConnectAsync(options, Cancel)).ResultCode == MqttClientConnectResultCode.Success)
        {
            return client;
        }

        client.Dispose();
        return null;
    }
}
