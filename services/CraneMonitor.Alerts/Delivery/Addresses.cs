using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Life;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Encryption;
using MimeKit;

namespace CraneMonitor.Alerts.Delivery;

internal static class Addresses
{
    private const int LongestMail = 254;
    private const int LongestUrl = 2000;
    private const string Cut = "/…";

    public static MailboxAddress? TryMail(string? text) =>
        text?.Trim() is { Length: <= LongestMail } trimmed
        && !trimmed.Any(char.IsControl)
        && MailboxAddress.TryParse(trimmed, out var mailbox)
        && mailbox.Domain != ""
            ? mailbox
            : null;

    public static string Mail(string? text) =>
        TryMail(text)?.Address
        ?? throw new InputException("That is not one mail address. Write it as name@example.com.");

    // It is not quoted, since its path is often the secret.
    public static Uri Web(string? text, string what) =>
        text?.Length <= LongestUrl
        && Uri.TryCreate(text.Trim(), UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", UserInfo: "" }
            ? url
            : throw new InputException(
                $"{what} must begin with https:// or http://, hold no user name, and have at most {LongestUrl} characters."
            );

    /// <summary>A stored address for people: a mail address, or a webhook's host.</summary>
    public static async Task<string> ShownAsync(
        MonitorDb db,
        DeliveryChannel channel,
        string stored,
        CancellationToken cancel
    )
    {
        if (channel == DeliveryChannel.Mail)
        {
            return stored;
        }

        if (await WebhookCipher.Of(db).OpenAsync(db, stored, cancel) is not { } address)
        {
            return WebhookCipher.Unreadable;
        }

        // A message from release 0.1.0 has only the host.
        return address.EndsWith(Cut, StringComparison.Ordinal) ? address : new Uri(address).Authority + Cut;
    }

    /// <summary>The same for the audit trail, where a host is encrypted, since even that can be the secret.</summary>
    public static async Task<string> AuditedAsync(
        MonitorDb db,
        DeliveryChannel channel,
        string stored,
        CancellationToken cancel
    )
    {
        var shown = await ShownAsync(db, channel, stored, cancel);
        var isHost = channel != DeliveryChannel.Mail && shown != WebhookCipher.Unreadable;
        return isHost ? WebhookCipher.Of(db).Seal(shown) : shown;
    }

    public static string Destination(DeliveryChannel channel, string address) =>
        Convert.ToHexStringLower(
            SHA256.HashData(
                Encoding.UTF8.GetBytes(
                    $"{channel} {(channel == DeliveryChannel.Mail ? address.ToLowerInvariant() : address)}"
                )
            )
        )[..24];
}
