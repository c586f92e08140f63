namespace CraneMonitor.Access;

[System.Diagnostics.CodeAnalysis.SuppressMessage(
    "Naming",
    "CA1711",
    Justification = "The suffix was reserved for code access security, which .NET no longer has."
)]
public enum Permission
{
    View,
    RecordMaintenance,
    HandleAlerts,
    SignOffSafety,
    Reports,
    Import,
    EditMachines,
    Administer,
}

/// <summary>Who may do what. An admin may do everything.</summary>
internal static class Permissions
{
    private static readonly Dictionary<Permission, (string Deed, Role[] Roles)> Table = new()
    {
        [Permission.View] = ("see the plant", [Role.Viewer, Role.Maintenance, Role.Safety, Role.Manager]),
        [Permission.RecordMaintenance] = ("record maintenance", [Role.Maintenance]),
        [Permission.HandleAlerts] = ("handle alerts", [Role.Maintenance, Role.Safety]),
        [Permission.SignOffSafety] = ("sign off on safety", [Role.Safety]),
        [Permission.Reports] = ("make reports", [Role.Maintenance, Role.Safety, Role.Manager]),
        [Permission.Import] = ("import logs", [Role.Maintenance]),
        [Permission.EditMachines] = ("edit machines", []),
        [Permission.Administer] = ("administer CraneMonitor", []),
    };

    public static bool Has(this Role role, Permission permission) =>
        role == Role.Admin || Table[permission].Roles.Contains(role);

    public static string WhoMay(Permission permission) =>
        $"To {Table[permission].Deed} you need the role {string.Join(" or ", Table[permission].Roles.Append(Role.Admin).Select(RoleNames.Name))}.";
}
