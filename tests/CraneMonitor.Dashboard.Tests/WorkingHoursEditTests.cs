using CraneMonitor.Dashboard.Setup;
using CraneMonitor.Life;
using CraneMonitor.Storage.Machines;

namespace CraneMonitor.Dashboard.Tests;

public class WorkingHoursEditTests
{
    private const string Entry = """working_hours: ["Mon-Fri 06:00-14:00", "Sat 06:00-08:00"]""";
    private const string Motions = "motions: { hoist: { rated_load: 1 t, group: M5, speed: 0.1 m/s } }";
    private static readonly string[] Shifts = ["Mon-Fri 06:00-14:00", "Sat 06:00-08:00"];

    [Theory]
    [InlineData($"# Ours\n{Motions}", $"# Ours\n{Entry}\n{Motions}")]
    [InlineData($"name: A # é\n\n# Drives\n{Motions}\n...\n", $"name: A # é\n\n{Entry}\n# Drives\n{Motions}\n...\n")]
    [InlineData($"---\r\n  name: A\r\n  {Motions}\r\n", $"---\r\n  name: A\r\n  {Entry}\r\n  {Motions}\r\n")]
    [InlineData($"{{ name: A, {Motions} }}", $"{{ {Entry}, name: A, {Motions} }}")]
    [InlineData($"name: 🏗\nworking_hours: [ ] # later\n{Motions}", $"name: 🏗\n{Entry} # later\n{Motions}")]
    public async Task The_hours_are_added_and_all_else_stays_as_typed(string before, string after)
    {
        await using var dashboard = await TestDashboard.OpenAsync();

        var edited = WorkingHoursEdit.Add(before, Shifts);

        Assert.Equal(after, edited);
        await dashboard.AddAsync("crane", edited);
        Assert.Equal((5 * 8 + 2) / 168.0, dashboard.Get<MachineCatalog>().Find("crane").Machine.WorkingHours.Share, 12);
    }

    [Fact]
    public void Hours_that_somebody_has_saved_meanwhile_are_kept() =>
        Assert.Throws<InputException>(() => WorkingHoursEdit.Add($"working_hours: Sun 01:00-02:00\n{Motions}", Shifts));
}
