using CraneMonitor.Life;
using MailKit.Security;

namespace CraneMonitor.Alerts.Delivery;

/// <summary>The section <c>Mail</c>.</summary>
public sealed class MailSettings
{
    public string? Host { get; set; }

    /// <summary>587, 465 or 25 unless given, as <see cref="Security"/> has it.</summary>
    public int? Port { get; set; }

    /// <summary>starttls, tls or none.</summary>
    public string Security { get; set; } = "starttls";

    public string? User { get; set; }

    public string? Password { get; set; }

    public string? From { get; set; }

    internal bool IsSet => !string.IsNullOrWhiteSpace(Host);

    internal (SecureSocketOptions Options, int Port) Connection() =>
        Security.Trim().ToLowerInvariant() switch
        {
            _ when Port is < 1 or > 65_535 => throw new InputException("Mail:Port must be from 1 to 65535."),
            "starttls" => (SecureSocketOptions.StartTls, Port ?? 587),
            "tls" => (SecureSocketOptions.SslOnConnect, Port ?? 465),
            "none" => (SecureSocketOptions.None, Port ?? 25),
            _ => throw new InputException($"Mail:Security is '{Security}'. Use starttls, tls or none."),
        };

    internal MailSettings Checked()
    {
        _ = Connection();
        return !IsSet || Addresses.TryMail(From) is not null
            ? this
            : throw new InputException(
                "Mail:From is missing, or is not a mail address. Give one such as cranes@example.com."
            );
    }
}

/// <summary>The section <c>Watchdog</c>.</summary>
internal sealed class WatchdogSettings
{
    public string? Url { get; set; }
}

/// <summary>The dashboard's address as people reach it.</summary>
internal sealed record SiteAddress(Uri Url);
