using System.Data.Common;
using CraneMonitor.Life;
using Microsoft.Extensions.Configuration;
using Npgsql;

namespace CraneMonitor.Storage.Database;

/// <summary>The setting <c>Postgres</c>: an Npgsql connection string, or a URL as libpq takes it. No message quotes it, since it holds a password.</summary>
internal static class PostgresSetting
{
    public const string Key = "Postgres";
    public const string Name = "Postgres (CRANEMONITOR_POSTGRES)";

    private const string Forms =
        "Give postgres://USER:PASSWORD@HOST:5432/DATABASE, or Host=HOST;Username=USER;Password=PASSWORD;Database=DATABASE.";

    // PostgreSQL's default is 100 connections in all, which several processes share.
    private const int PoolSize = 30;
    private const int LongestName = 63;

    private static readonly Dictionary<string, string> UrlParameters = new(StringComparer.OrdinalIgnoreCase)
    {
        ["host"] = "Host",
        ["port"] = "Port",
        ["dbname"] = "Database",
        ["user"] = "Username",
        ["password"] = "Password",
        ["passfile"] = "Passfile",
        ["options"] = "Options",
        ["application_name"] = "Application Name",
        ["connect_timeout"] = "Timeout",
        ["channel_binding"] = "Channel Binding",
        ["gssencmode"] = "GSS Encryption Mode",
        ["sslmode"] = "SSL Mode",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
    };

    /// <summary>Null where the setting is not given.</summary>
    public static NpgsqlConnectionStringBuilder? Read(IConfiguration configuration)
    {
        var section = configuration.GetSection(Key);
        return section.GetChildren().Any()
                ? throw new InputException($"The setting {Name} is one text, and has no keys. {Forms}")
            : string.IsNullOrWhiteSpace(section.Value) ? null
            : Parse(section.Value.Trim());
    }

    private static NpgsqlConnectionStringBuilder Parse(string text)
    {
        var isUrl =
            text.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase)
            || text.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase);
        var settings = new NpgsqlConnectionStringBuilder
        {
            Database = "cranemonitor",
            ApplicationName = "CraneMonitor",
            MaxPoolSize = PoolSize,

            // No lock outlasts a transaction on a pooled connection, and its settings are meant to stay.
            NoResetOnClose = true,

            // Npgsql would otherwise look for Kerberos, and complain where it is not installed.
            GssEncryptionMode = GssEncryptionMode.Disable,

            // Notices a server that has gone without a word.
            TcpKeepAlive = true,
            TcpKeepAliveTime = 30,
            TcpKeepAliveInterval = 5,
        };
        foreach (var (key, value) in isUrl ? UrlParts(text) : Pairs(text))
        {
            try
            {
                settings[key] = value;
            }
            catch (Exception error) when (error is ArgumentException or KeyNotFoundException)
            {
                // An unknown key may be the tail of a password.
                throw Wrong(
                    IsKnown(key)
                        ? $"has a wrong value for '{key}'."
                        : "has a key that Npgsql does not know. A password with ';' in it needs quotes."
                );
            }
        }

        // The server would otherwise keep the locks of a computer that has lost power, for two hours.
        // A process that hangs still answers those, so a transaction that stands still is ended too.
        settings.Options =
            $"-c idle_in_transaction_session_timeout=15s -c tcp_keepalives_idle=10 -c tcp_keepalives_interval=5 -c tcp_keepalives_count=3 {settings.Options}".TrimEnd();
        return string.IsNullOrWhiteSpace(settings.Host) ? throw Wrong("names no host.")
            : System.Text.Encoding.UTF8.GetByteCount(settings.Database ?? "") is 0 or > LongestName
                ? throw Wrong($"needs a database name of 1 to {LongestName} bytes.")
            : settings;
    }

    private static bool IsKnown(string key) => new NpgsqlConnectionStringBuilder().ContainsKey(key);

    private static List<(string, string)> Pairs(string text)
    {
        try
        {
            var pairs = new DbConnectionStringBuilder { ConnectionString = text };
            return [.. pairs.Keys.Cast<string>().Select(key => (key, (string)pairs[key]))];
        }
        catch (ArgumentException)
        {
            throw Wrong("is neither a URL nor a connection string.");
        }
    }

    private static List<(string, string)> UrlParts(string text)
    {
        if (
            !Uri.TryCreate(text, UriKind.Absolute, out var url)
            || url.Fragment != ""
            || url.AbsolutePath.Contains('@', StringComparison.Ordinal)
        )
        {
            throw Wrong("is not a valid URL. In a password, write @ as %40, / as %2F, ? as %3F and # as %23.");
        }

        var login = url.UserInfo.Split(':', 2);
        List<(string Key, string Value)> parts =
        [
            ("Host", url.IdnHost),
            ("Port", url.Port < 0 ? "" : FormattableString.Invariant($"{url.Port}")),
            ("Database", url.AbsolutePath.Trim('/')),
            ("Username", login[0]),
            ("Password", login.ElementAtOrDefault(1) ?? ""),
        ];
        foreach (var parameter in url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            parts.Add(
                parameter.Split('=', 2) is [var name, var value] && UrlParameters.TryGetValue(name, out var key)
                    ? (key, key == "SSL Mode" ? value.Replace("-", "", StringComparison.Ordinal) : value)
                    : throw Wrong($"has a parameter that is not one of {string.Join(", ", UrlParameters.Keys)}.")
            );
        }

        return
        [
            .. parts.Where(part => part.Value != "").Select(part => (part.Key, Uri.UnescapeDataString(part.Value))),
        ];
    }

    private static InputException Wrong(string problem) => new($"The setting {Name} {problem} {Forms}");
}
