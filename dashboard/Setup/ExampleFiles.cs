namespace CraneMonitor.Dashboard.Setup;

internal static class ExampleFiles
{
    private const string Prefix = "examples/";

    public static IReadOnlyList<string> Names { get; } =
    [
        .. typeof(ExampleFiles)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
            .Select(name => name[Prefix.Length..])
            .Order(StringComparer.Ordinal),
    ];

    public static string Read(string name)
    {
        using var reader = new StreamReader(
            typeof(ExampleFiles).Assembly.GetManifestResourceStream(Prefix + name) ?? Stream.Null
        );
        return reader.ReadToEnd();
    }
}
