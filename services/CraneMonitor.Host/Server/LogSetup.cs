namespace CraneMonitor.Host.Server;

internal static class LogSetup
{
    /// <summary>Our own messages, and only the warnings of the libraries, unless the section <c>Logging</c> says otherwise.</summary>
    public static void ToStandardError(this ILoggingBuilder logging, IConfiguration configuration) => logging
        .ClearProviders()
        .AddSimpleConsole(console => (console.SingleLine, console.TimestampFormat) = (true, "yyyy-MM-dd HH:mm:ss "))
        .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
        .SetMinimumLevel(LogLevel.Warning)
        .AddFilter("CraneMonitor", LogLevel.Information)

        // A failed start is reported once, by the command, without a stack trace.
        .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical)
        .AddConfiguration(configuration.GetSection("Logging"));
}
