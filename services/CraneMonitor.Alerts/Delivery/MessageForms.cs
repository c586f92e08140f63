using System.Net;
using System.Text.Json;
using CraneMonitor.Storage.Alerts;

namespace CraneMonitor.Alerts.Delivery;

/// <summary>A bulletin in each channel's form. None lets a name or a comment act as markup.</summary>
internal static class MessageForms
{
    // Teams takes 28 kB in a message, and Slack 50 blocks of 3000 characters.
    private const int MostInChat = 8;
    private const int LongestInChat = 400;
    private const int MostInMail = 200;

    public static OutboxMessage For(Subscription to, Bulletin bulletin, long now)
    {
        var id = Guid.NewGuid();
        return new()
        {
            DeliveryId = id,
            SubscriptionId = to.Id,
            Channel = to.Channel,
            Destination = to.Destination,
            Recipient = to.Address,
            Subject = OneLine(bulletin.Subject),
            Body = to.Channel switch
            {
                DeliveryChannel.Mail => Text(bulletin),
                DeliveryChannel.Teams => JsonSerializer.Serialize(Teams(bulletin)),
                DeliveryChannel.Slack => JsonSerializer.Serialize(Slack(bulletin)),
                _ => JsonSerializer.Serialize(Generic(bulletin, id)),
            },
            Html = to.Channel == DeliveryChannel.Mail ? Html(bulletin) : null,
            CreatedAt = now,
            DueAt = now,
            GiveUpAt = now + Outbox.PatienceMs,
        };
    }

    public static string OneLine(string text) =>
        Cut(string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter)), 250);

    private static string Cut(string text, int most) =>
        text.Length <= most ? text : text[..(char.IsHighSurrogate(text[most - 1]) ? most - 1 : most)] + "…";

    // Each is a heading, lines of text and a link.
    private static IEnumerable<(string Heading, string[] Lines, string Link)> Sections(Bulletin bulletin, int most)
    {
        if (bulletin.Lead != "" || bulletin.Items.Count > most)
        {
            var more = bulletin.Items.Count > most ? $" The worst {most} of {bulletin.Items.Count} alerts follow." : "";
            yield return (bulletin.Subject, [(bulletin.Lead + more).Trim()], bulletin.Link);
        }

        foreach (var item in bulletin.Items.Take(most))
        {
            yield return (item.Title, [item.Facts, item.Detail, $"What to do: {item.Advice}"], item.Link);
        }
    }

    private static string Text(Bulletin bulletin) =>
        string.Join(
            "\n\n",
            Sections(bulletin, MostInMail).Select(part => string.Join('\n', [part.Heading, .. part.Lines, part.Link]))
        );

    private static string Html(Bulletin bulletin) =>
        "<html><body style=\"font-family:sans-serif\">"
        + string.Join(
            "<hr>",
            Sections(bulletin, MostInMail)
                .Select(part =>
                    $"<h3>{WebUtility.HtmlEncode(part.Heading)}</h3>{string.Concat(part.Lines.Select(line => $"<p>{WebUtility.HtmlEncode(line)}</p>"))}<p><a href=\"{WebUtility.HtmlEncode(part.Link)}\">Open in CraneMonitor</a></p>"
                )
        )
        + "</body></html>";

    private static object Generic(Bulletin bulletin, Guid id) =>
        new
        {
            version = 1,
            delivery_id = id,
            kind = bulletin.Kind,
            subject = bulletin.Subject,
            simulated = bulletin.IsSimulated,
            alerts = bulletin.Items.Select(item => new
            {
                id = item.Alert.Id,
                @event = item.Event,
                rule = item.Alert.Rule,
                severity = item.Alert.Severity.ToString().ToLowerInvariant(),
                site = item.Site,
                machine = item.Alert.Machine,
                subject = item.Alert.Subject,
                title = item.Title,
                detail = item.Detail,
                advice = item.Advice,
                at = item.At,
                late = item.Alert.Late,
                url = item.Link,
            }),
        };

    // A TextBlock would be read as Markdown; a TextRun is not.
    private static object Teams(Bulletin bulletin)
    {
        static object Line(string text, string weight) =>
            new
            {
                type = "RichTextBlock",
                inlines = new[]
                {
                    new
                    {
                        type = "TextRun",
                        text = Cut(text, LongestInChat),
                        weight,
                    },
                },
            };

        var body = Sections(bulletin, MostInChat)
            .SelectMany(part =>
                part.Lines.Select(line => Line(line, "Default"))
                    .Prepend(Line(part.Heading, "Bolder"))
                    .Append(
                        new
                        {
                            type = "ActionSet",
                            actions = new[]
                            {
                                new
                                {
                                    type = "Action.OpenUrl",
                                    title = "Open in CraneMonitor",
                                    url = part.Link,
                                },
                            },
                        }
                    )
            );
        return new
        {
            type = "message",
            attachments = new[]
            {
                new
                {
                    contentType = "application/vnd.microsoft.card.adaptive",
                    content = new
                    {
                        type = "AdaptiveCard",
                        version = "1.2",
                        body,
                    },
                },
            },
        };
    }

    private static object Slack(Bulletin bulletin) =>
        new
        {
            text = bulletin
                .Subject.Replace("&", "&amp;", StringComparison.Ordinal)
                .Replace("<", "&lt;", StringComparison.Ordinal)
                .Replace(">", "&gt;", StringComparison.Ordinal),
            mrkdwn = false,
            blocks = Sections(bulletin, MostInChat)
                .SelectMany(part =>
                    new object[]
                    {
                        new { type = "header", text = new { type = "plain_text", text = Cut(part.Heading, 149) } },
                        new
                        {
                            type = "section",
                            text = new
                            {
                                type = "plain_text",
                                text = string.Join('\n', part.Lines.Select(line => Cut(line, LongestInChat))),
                            },
                        },
                        new
                        {
                            type = "section",
                            text = new { type = "mrkdwn", text = $"<{part.Link}|Open in CraneMonitor>" },
                        },
                    }
                ),
        };
}
