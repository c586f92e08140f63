using CraneMonitor.Life;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using MimeKit;

namespace CraneMonitor.Alerts.Delivery;

public static class Outbox
{
    /// <summary>Once encoded, this stays below the 25 MB that most mail servers take.</summary>
    public const int MostAttachedBytes = 18_000_000;

    internal const long PatienceMs = 3 * 86_400_000L;

    /// <summary>Adds a mail, which goes out once the caller has saved it along with its own changes.</summary>
    public static void QueueMail(
        this MonitorDb db,
        TimeProvider clock,
        string to,
        string subject,
        string text,
        params IReadOnlyList<OutboxAttachment> attachments
    )
    {
        if (
            attachments.Sum(file => (long)file.Content.Length) > MostAttachedBytes
            || attachments.Any(file => !ContentType.TryParse(file.ContentType, out _))
        )
        {
            throw new InputException(
                $"A mail takes up to {MostAttachedBytes / 1_000_000} MB of attachments, each with a type such as application/pdf."
            );
        }

        var (address, now) = (Addresses.Mail(to), clock.GetUtcNow().ToUnixTimeMilliseconds());
        db.Add(
            new OutboxMessage
            {
                DeliveryId = Guid.NewGuid(),
                Channel = DeliveryChannel.Mail,

                // Apart from that address's alerts, which a large file must not hold up.
                Destination = Addresses.Destination(DeliveryChannel.Mail, $"other {address}"),
                Recipient = address,
                Subject = MessageForms.OneLine(subject),
                Body = text,
                Attachments =
                [
                    .. attachments.Select(file => new OutboxAttachment
                    {
                        FileName = MessageForms.OneLine(file.FileName),
                        ContentType = file.ContentType,
                        Content = file.Content,
                    }),
                ],
                CreatedAt = now,
                DueAt = now,
                GiveUpAt = now + PatienceMs,
            }
        );
    }
}
