using CraneMonitor.Storage.Alerts;
using MailKit.Net.Smtp;
using MimeKit;

namespace CraneMonitor.Alerts.Delivery;

internal sealed class MailChannel(MailSettings settings)
{
    public async Task SendAsync(OutboxMessage message, CancellationToken cancel)
    {
        if (!settings.IsSet)
        {
            throw new IOException("No mail server is set. Set Mail:Host and Mail:From.");
        }

        using var mail = Build(message);
        using var client = new SmtpClient();
        var (security, port) = settings.Connection();
        await client.ConnectAsync(settings.Host!.Trim(), port, security, cancel);
        if (!string.IsNullOrEmpty(settings.User))
        {
            await client.AuthenticateAsync(settings.User, settings.Password ?? "", cancel);
        }

        await client.SendAsync(mail, cancel);

        // The server has the mail, so a failed goodbye must not send it again.
        await client.DisconnectAsync(quit: true, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private MimeMessage Build(OutboxMessage message)
    {
        var body = new BodyBuilder { TextBody = message.Body, HtmlBody = message.Html };
        message.Attachments.ForEach(file =>
            body.Attachments.Add(file.FileName, file.Content, ContentType.Parse(file.ContentType))
        );
        var mail = new MimeMessage
        {
            Subject = message.Subject,
            Body = body.ToMessageBody(),
            Date = DateTimeOffset.FromUnixTimeMilliseconds(message.CreatedAt),
        };
        var from = Addresses.TryMail(settings.From)!;
        mail.MessageId = $"{message.DeliveryId:N}@{from.Domain}";
        mail.From.Add(from);
        mail.To.Add(MailboxAddress.Parse(message.Recipient));

        // RFC 3834: no out-of-office replies.
        mail.Headers.Add("Auto-Submitted", "auto-generated");
        return mail;
    }
}
