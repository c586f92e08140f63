using CraneMonitor.Life;

namespace CraneMonitor.Access;

internal static class LoginName
{
    private const int MaxLength = 64;

    public static string Rule => $"A name has 1 to {MaxLength} letters, digits and the signs . - _ @, with no spaces.";

    // No ':' or '/', which set a name apart in the audit trail and in MQTT client ids.
    public static bool IsValid(string name) =>
        name.Length is > 0 and <= MaxLength && name.All(c => char.IsLetterOrDigit(c) || c is '.' or '-' or '_' or '@');

    public static string Checked(string name) => IsValid(name) ? name : throw new InputException(Rule);
}
