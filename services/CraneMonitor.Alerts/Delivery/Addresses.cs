using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Life;
using CraneMonitor.Storage.Alerts;
using MimeKit;

namespace CraneMonitor.Alerts.Delivery;

internal static class Addresses
{
    private const int LongestMail = 254;
    private const int LongestUrl = 2000;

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

    public static string Shown(DeliveryChannel channel, string address) =>
        channel == DeliveryChannel.Mail ? address : $"{new Uri(address).Authority}/…";

    public static string Destination(DeliveryChannel channel, string address) =>
        Convert.ToHexStringLower(
            SHA256.HashData(
                Encoding.UTF8.GetBytes(
                    $"{channel} {(channel == DeliveryChannel.Mail ? address.ToLowerInvariant() : address)}"
                )
            )
        )[..24];
}
