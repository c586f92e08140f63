using Xunit;

namespace CraneMonitor.Testing;

/// <summary>Files in and beside the checkout.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string MachineFile(string id) => Path.Combine(Root, "deploy", "machines", id + ".yaml");

    /// <summary>A reference log. They belong to others and are kept outside the project, so the test skips where one is absent.</summary>
    public static string ReferenceData(string name)
    {
        var folder = Environment.GetEnvironmentVariable("CRANEMONITOR_TEST_DATA")
            ?? Path.Combine(Root, "..", "shared", "data");
        var path = Path.GetFullPath(Path.Combine(folder, name));
        Assert.SkipUnless(
            File.Exists(path),
            $"The reference log {name} is not part of the project. Set CRANEMONITOR_TEST_DATA to its folder."
        );
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "CraneMonitor.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run from inside the checkout.");
        }

        return folder.FullName;
    }
}
