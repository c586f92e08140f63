namespace CraneMonitor.Dashboard.Shell;

/// <summary>The pages' addresses, relative to the base.</summary>
internal static class Links
{
    public const string AddCrane = "setup/crane";
    public const string NewFile = "setup/file";
    public const string System = "system";
    public const string Fleet = "./";
    public const string Wall = "wall";
    public const string Retired = "retired";

    public static string Machine(string id) => $"machines/{Uri.EscapeDataString(id)}";

    public static string Edit(string id) => $"{Machine(id)}/edit";

    public static string Retirement(string id) => $"{Machine(id)}/retirement";

    public static string Connect(string id) => $"{Machine(id)}/connect";

    public static string Part(string machine, string component) =>
        $"{Machine(machine)}/parts/{string.Join('/', component.Split('/').Select(Uri.EscapeDataString))}";
}
