using System.Text;

namespace CraneMonitor.Storage.Database;

/// <summary>PostgreSQL refuses a NUL and half a surrogate pair. They become U+FFFD.</summary>
public static class StorableText
{
    /// <summary>Only text that goes to the database past EF Core needs this.</summary>
    public static string Of(string text) =>
        IsSuspect(text) ? Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Replace('\0', '\uFFFD') : text;

    internal static bool IsSuspect(string? text) =>
        text.AsSpan().Contains('\0') || text.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF');
}
