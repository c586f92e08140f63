using CraneMonitor.Life;

namespace CraneMonitor.Access;

public enum Role
{
    Viewer,
    Maintenance,
    Safety,
    Manager,
    Admin,
}

public static class RoleNames
{
    public static IReadOnlyList<string> All { get; } = [.. Enum.GetValues<Role>().Select(Name)];

    /// <summary>As it is typed, shown and stored.</summary>
    public static string Name(this Role role) => role.ToString().ToLowerInvariant();

    public static Role Parse(string? name) =>
        All.Contains(name, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<Role>(name!, ignoreCase: true)
            : throw new InputException($"'{name}' is not a role. Use one of {string.Join(", ", All)}.");
}
