using CraneMonitor.Dashboard.Setup;
using CraneMonitor.Life.MachineFiles;

namespace CraneMonitor.Dashboard.Tests;

public class PublishCommandTests
{
    [Theory]
    [InlineData("mqtt://mosquitto:1884", "/logins", true, "server.plant")]
    [InlineData("mqtts://broker.plant:1884", "/logins", true, "broker.plant")]
    [InlineData("mqtt://broker:1884", null, false, "broker")]
    public void The_first_message_goes_to_a_name_that_gateways_can_reach(
        string url,
        string? loginFolder,
        bool keepsLogins,
        string host
    )
    {
        var command = new PublishCommand(new() { Url = url, LoginFolder = loginFolder });
        var machine = MachineFile.Parse("crane", Examples.Yaml("nameplate-3200"), "crane.yaml");

        Assert.Equal(keepsLogins, command.KeepsLogins);
        Assert.StartsWith(
            $"mosquitto_pub -h {host} -p 1884 ",
            command.For(machine, "server.plant", "user", "password"),
            StringComparison.Ordinal
        );
    }
}
