using System.CommandLine;
using CraneMonitor.Storage;

namespace CraneMonitor.Host.Commands;

/// <summary>Flags that several commands have.</summary>
internal static class Flags
{
    public const string DefaultData = "cranemonitor-data";

    public static Option<string?> Data { get; } =
        Text("--data", "DIR", $"The data folder. ./{DefaultData} unless this or CRANEMONITOR_DATA names another.");

    public static Option<bool> Json { get; } = new("--json") { Description = "Print JSON in place of a table." };

    public static Option<int?> HttpPort { get; } =
        Port("--http-port", "Port of the dashboard and the API; 5080 unless set. 0 picks a free one.");

    public static Option<int?> MqttPort { get; } =
        Port("--mqtt-port", "Port of the MQTT broker in the process; 1883 unless set. 0 picks a free one.");

    public static Argument<string> MachineFile { get; } = new("MACHINE.yaml") { Description = "A machine file." };

    public static DataFolder DataFolder(this ParseResult parsed) =>
        new(
            new[] { parsed.GetValue(Data), Environment.GetEnvironmentVariable("CRANEMONITOR_DATA"), DefaultData }.First(
                path => !string.IsNullOrWhiteSpace(path)
            )!
        );

    public static Dictionary<string, string?> Ports(this ParseResult parsed) =>
        new()
        {
            ["Http:Port"] = parsed.GetValue(HttpPort)?.ToString(provider: null),
            ["Mqtt:Port"] = parsed.GetValue(MqttPort)?.ToString(provider: null),
        };

    public static Option<string?> Text(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    private static Option<int?> Port(string name, string description) =>
        new(name)
        {
            HelpName = "N",
            Description = description,
            CustomParser = result =>
            {
                if (!ushort.TryParse(result.Tokens[0].Value, out var port))
                {
                    result.AddError($"{name} cannot be '{result.Tokens[0].Value}'. Give a port from 0 to 65535.");
                }

                return port;
            },
        };
}
