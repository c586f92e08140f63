using CraneMonitor.Life;
using Microsoft.Extensions.Logging.Console;

namespace CraneMonitor.Host.Operations;

internal static class LogSetup
{
    /// <summary>Our own messages, and only the warnings of the libraries, unless the section <c>Logging</c> says otherwise.</summary>
    public static void ToStandardError(this ILoggingBuilder logging, IConfiguration configuration)
    {
        var formatter = configuration["Logging:Format"]?.Trim().ToLowerInvariant() switch
        {
            null or "" => null,
            "text" => ConsoleFormatterNames.Simple,
            "json" => ConsoleFormatterNames.Json,
            var other => throw new InputException($"Logging:Format is '{other}'. Use text or json."),
        };
        logging
            .Services.Configure<SimpleConsoleFormatterOptions>(text =>
                (text.SingleLine, text.TimestampFormat) = (true, "yyyy-MM-dd HH:mm:ss ")
            )
            .Configure<JsonConsoleFormatterOptions>(json =>
                (json.UseUtcTimestamp, json.TimestampFormat) = (true, "yyyy-MM-dd'T'HH:mm:ss.fff'Z'")
            );
        logging
            .ClearProviders()
            .AddConsole(console =>
                (console.FormatterName, console.LogToStandardErrorThreshold) = (
                    formatter ?? console.FormatterName ?? ConsoleFormatterNames.Simple,
                    LogLevel.Trace
                )
            )
            .SetMinimumLevel(LogLevel.Warning)
            .AddFilter("CraneMonitor", LogLevel.Information)
            // A failed start is reported once, by the command, without a stack trace.
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical)
            // It would add a stack trace for each failed query, many a second in an outage, to the one line that the caller logs.
            .AddFilter("Microsoft.EntityFrameworkCore", LogLevel.Critical)
            .AddConfiguration(configuration.GetSection("Logging"));
    }
}
