namespace CraneMonitor.Dashboard.Shell;

/// <summary>The pages' addresses, relative to the base.</summary>
internal static class Links
{
    public const string Fleet = "./";
    public const string Wall = "wall";

    public static string Machine(string id) => $"machines/{Uri.EscapeDataString(id)}";

    public static string Part(string machine, string component) => $"{Machine(machine)}/parts/{string.Join('/', component.Split('/').Select(Uri.EscapeDataString))}";
}
