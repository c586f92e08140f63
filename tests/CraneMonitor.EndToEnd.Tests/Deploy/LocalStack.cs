using System.Text.Json;
using System.Text.RegularExpressions;

namespace CraneMonitor.EndToEnd.Tests.Deploy;

/// <summary>
/// The compose file's services as processes, with Debian's servers in place of the images. Each has its own entry point, user, environment
/// and files. Only three things in them are replaced: the paths that it mounts, the ports, and every address, by loopback.
/// </summary>
internal sealed partial class LocalStack : IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private readonly JsonElement _services;
    private readonly Dictionary<string, int> _ports;
    private readonly Dictionary<string, Service> _servers = [];

    public LocalStack(JsonElement services, RunningProduct product)
    {
        (_services, Product) = (services, product);
        _ports = new()
        {
            ["5080"] = product.HttpPort,
            ["1883"] = product.MqttPort,
            ["5432"] = FreePort.Next(),
            ["8086"] = FreePort.Next(),
            ["8088"] = FreePort.Next(),
        };
        foreach (var (key, value) in Variables("cranemonitor"))
        {
            product.Environment[key] = value;
        }
    }

    public RunningProduct Product { get; }

    public ServerProcess this[string service] => _servers[service];

    public int Port(int inContainer) => _ports[$"{inContainer}"];

    public string Volume(string name) =>
        name == "cranemonitor" ? Product.Data.Path : Directory.CreateDirectory(_folder[$"volumes/{name}"]).FullName;

    public async Task UpAsync()
    {
        await Testing.Product.RunToolAsync("chmod", "755", _folder.Path);
        await SetUpAsync();
        foreach (var name in new[] { "postgres", "influxdb", "mosquitto" })
        {
            await MountAsync(name);
            var service = _services.GetProperty(name);
            _servers[name] = new(
                Command(name, service.Texts("entrypoint")),
                service.Optional("stop_signal")?["SIG".Length..] ?? "TERM"
            );
            await _servers[name].StartAsync();
        }

        await HealthyAsync("postgres");
        await HealthyAsync("influxdb");
        await Product.StartAsync();
        await HealthyAsync("mosquitto");
    }

    public async Task SetUpAsync()
    {
        await MountAsync("setup");
        (
            await Testing.Product.RunToolAsync(Command("setup", _services.GetProperty("setup").Texts("entrypoint")))
        ).Succeeded();
    }

    public async Task<bool> IsHealthyAsync(string name)
    {
        var test =
            name == "cranemonitor"
                ?
                [
                    "CMD-SHELL",
                    File.ReadLines(Path.Combine(Repository.Root, "deploy", "Dockerfile"))
                        .Single(line => line.StartsWith("HEALTHCHECK", StringComparison.Ordinal))
                        .Split(" CMD ")[1],
                ]
                : _services.GetProperty(name).GetProperty("healthcheck").Texts("test");
        return (
                await Testing.Product.RunToolAsync(Command(name, test[0] == "CMD" ? test[1..] : ["sh", "-c", test[1]]))
            ).ExitCode == 0;
    }

    public Task HealthyAsync(string name) => Eventually.True(() => IsHealthyAsync(name), what: $"{name} is healthy");

    public async ValueTask DisposeAsync()
    {
        await Product.KillAsync();
        TestContext.Current.TestOutputHelper.WriteLine(
            string.Join(
                '\n',
                _servers.Values.SelectMany(server => server.Log.Split('\n').TakeLast(15)).Append(Product.Log)
            )
        );
        await Task.WhenAll(_servers.Values.Select(server => server.DisposeAsync().AsTask()));
        _folder.Dispose();
    }

    private IEnumerable<(string Key, string Value)> Variables(string name) =>
        _services.GetProperty(name).TryGetProperty("environment", out var all)
            ? all.EnumerateObject().Select(variable => (variable.Name, Localise(name, variable.Value.ToString())))
            : [];

    private string[] Command(string name, IEnumerable<string> command)
    {
        string[] asUser =
            Environment.IsPrivilegedProcess && _services.GetProperty(name).Optional("user") is { } user
                ? ["setpriv", $"--reuid={user}", $"--regid={user}", "--clear-groups"]
                : [];
        var postgres = Directory
            .GetDirectories("/usr/lib/postgresql")
            .Select(version => $"{version}/bin")
            .Where(bin => File.Exists($"{bin}/postgres"))
            .Max();
        return
        [
            "env",
            "--ignore-environment",
            $"--chdir={_folder.Path}",
            $"PATH={postgres}:/usr/sbin:/usr/bin:/sbin:/bin",
            .. Variables(name).Select(variable => $"{variable.Key}={variable.Value}"),
            .. asUser,
            .. command.Select(word => Localise(name, word)),
        ];
    }

    // By the path in the container. Every image has a /var/run of its own.
    private Dictionary<string, string> Places(string name) =>
        _services
            .GetProperty(name)
            .Mounts()
            .Append((Source: $"run-{name}", Target: $"/var/run/{name.Replace("postgres", "postgresql")}"))
            .ToDictionary(
                mount => mount.Target,
                mount => Path.IsPathRooted(mount.Source) ? _folder[name + mount.Target] : Volume(mount.Source)
            );

    private async Task MountAsync(string name)
    {
        foreach (
            var (source, target) in _services.GetProperty(name).Mounts().Where(mount => Path.IsPathRooted(mount.Source))
        )
        {
            foreach (var file in Directory.Exists(source) ? Directory.GetFiles(source) : [source])
            {
                _folder.Write(name + target + file[source.Length..], Localise(name, await File.ReadAllTextAsync(file)));
            }
        }

        // Docker gives a new volume the owner that its folder has in the image.
        if (Environment.IsPrivilegedProcess && _services.GetProperty(name).Optional("user") is { } user)
        {
            (await Testing.Product.RunToolAsync("chown", user, Volume(name), Volume($"run-{name}"))).Succeeded();
        }
    }

    private string Localise(string name, string text)
    {
        var places = Places(name);
        return Replaceable()
            .Replace(text, found => found.Groups["path"].Success
                    ? places.Keys.FirstOrDefault(target =>
                        $"{found.Value}/".StartsWith($"{target}/", StringComparison.Ordinal)
                    )
                        is { } target
                        ? places[target] + found.Value[target.Length..]
                        : found.Value
                    : _ports.TryGetValue(found.Value, out var port)
                        ? $"{port}"
                        : "127.0.0.1");
    }

    [GeneratedRegex(
        @"(?<=://|Host=)(postgres|influxdb|mosquitto)\b|0\.0\.0\.0|\b(5080|1883|5432|8086|8088)\b|(?<![\w/.])(?<path>/[a-z][\w./-]*)"
    )]
    private static partial Regex Replaceable();

    // Its health check tells when it is ready. A script must be let end its children.
    private sealed class Service(string[] command, string signal) : ServerProcess
    {
        protected override string ReadyText => "";

        protected override string StopSignal => signal;

        protected override string KillSignal => signal;

        protected override string[] Prepare() => command;
    }
}
