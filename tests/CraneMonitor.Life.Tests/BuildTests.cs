using System.Text.Json;

namespace CraneMonitor.Life.Tests;

public class BuildTests
{
    [Fact]
    public void These_tests_build_without_Storage()
    {
        var manifest = Path.ChangeExtension(typeof(BuildTests).Assembly.Location, ".deps.json");
        var libraries = JsonElement.Parse(File.ReadAllText(manifest)).GetProperty("libraries");

        var names = libraries.EnumerateObject().Select(library => library.Name.Split('/')[0]).ToList();

        Assert.Contains("CraneMonitor.Life", names);
        Assert.DoesNotContain("CraneMonitor.Storage", names);
    }
}
