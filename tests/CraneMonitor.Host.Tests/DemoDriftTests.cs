using CraneMonitor.Host.Demo;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Simulator;

namespace CraneMonitor.Host.Tests;

public class DemoDriftTests
{
    private static readonly DateTimeOffset FirstStart = new(2026, 3, 23, 10, 0, 0, TimeSpan.Zero);

    [Theory]
    [InlineData(-25, 0)]
    [InlineData(-12, -320)]
    [InlineData(-2, -640)]
    [InlineData(40, -640)]
    public void The_empty_hook_creeps_to_minus_8_percent_of_8_tonnes(int days, double kg)
    {
        var from = FirstStart.AddDays(days);

        // Each hour begins with the crane parked and empty.
        var parked = Simulation(FirstStart).Samples(from, from.AddSeconds(1)).First(one => one.Motion == 0);

        Assert.Equal(kg, parked.Sample.LoadKg, 17.0);
    }

    [Fact]
    public void A_restart_goes_on_with_the_same_samples()
    {
        var until = FirstStart.AddHours(1);

        Assert.Equal(Simulation(FirstStart).Samples(FirstStart, until), Simulation(null).Samples(FirstStart, until));
    }

    private static MachineSimulation Simulation(DateTimeOffset? firstStart)
    {
        var demo = DemoMachine.All.Single(machine => machine.ZeroDrift is not null);
        return new(MachineFile.Parse(demo.Id, demo.Yaml(), "demo.yaml"), TimeZoneInfo.Utc, demo.Options(firstStart));
    }
}
