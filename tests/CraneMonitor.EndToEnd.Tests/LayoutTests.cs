using System.Xml.Linq;

namespace CraneMonitor.EndToEnd.Tests;

public class LayoutTests
{
    // A project may refer only to those before it.
    private static readonly string[] Layers =
    [
        "Life",
        "Simulator",
        "Storage",
        "Access",
        "Ingest",
        "Ledger",
        "Alerts",
        "Reports",
        "Imports",
        "Dashboard",
        "Host",
    ];

    [Fact]
    public void References_point_one_way_toward_Life()
    {
        var projects = new[] { "services", "dashboard" }
            .SelectMany(folder =>
                Directory.GetFiles(Path.Combine(Repository.Root, folder), "*.csproj", SearchOption.AllDirectories)
            )
            .ToList();

        Assert.Equal(Layers.Order(), projects.Select(NameOf).Order());
        Assert.All(projects, project =>
            Assert.All(
                XDocument
                    .Load(project)
                    .Descendants("ProjectReference")
                    .Select(reference => NameOf(reference.Attribute("Include").Value)),
                referenced =>
                    Assert.InRange(Array.IndexOf(Layers, referenced), 0, Array.IndexOf(Layers, NameOf(project)) - 1)
            )
        );
    }

    [Fact]
    public void Life_has_no_files_no_network_and_no_clock()
    {
        using var reader = new System.Reflection.PortableExecutable.PEReader(
            File.OpenRead(typeof(Life.InputException).Assembly.Location)
        );
        var metadata = System.Reflection.Metadata.PEReaderExtensions.GetMetadataReader(reader);

        Assert.DoesNotContain(
            metadata.TypeReferences.Select(type => metadata.GetString(metadata.GetTypeReference(type).Name)),
            name =>
                name
                    is "File"
                        or "FileStream"
                        or "Directory"
                        or "Console"
                        or "HttpClient"
                        or "Socket"
                        or "TimeProvider"
                        or "Random"
        );
        Assert.DoesNotContain(
            metadata.MemberReferences.Select(member => metadata.GetString(metadata.GetMemberReference(member).Name)),
            name => name is "get_Now" or "get_UtcNow" or "get_Local"
        );
    }

    private static string NameOf(string project) => Path.GetFileNameWithoutExtension(project).Split('.')[^1];
}
