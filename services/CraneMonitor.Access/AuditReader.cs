using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Encryption;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Access;

public sealed class AuditReader(IDbContextFactory<MonitorDb> database)
{
    public const int PageSize = 100;

    /// <summary>A page of the trail, newest first.</summary>
    /// <param name="text">Keeps the entries whose actor, action or subject holds it.</param>
    /// <param name="before">The id of the last entry on the page before.</param>
    public async Task<List<AuditEntry>> ListAsync(
        Actor actor,
        string? text = null,
        long? before = null,
        CancellationToken cancel = default
    )
    {
        actor.Require(Permission.Administer);
        await using var db = await database.CreateDbContextAsync(cancel);
        var page = await db.Set<AuditEntry>()
            .AsNoTracking()
            .Where(entry => before == null || entry.Id < before)
            .Where(entry =>
                string.IsNullOrEmpty(text)
                || entry.Who.Contains(text)
                || entry.Action.Contains(text)
                || (entry.Subject.Contains(text) && !entry.Subject.StartsWith(WebhookCipher.Prefix))
            )
            .OrderByDescending(entry => entry.Id)
            .Take(PageSize)
            .ToListAsync(cancel);
        List<AuditEntry> shown = [];
        foreach (var entry in page)
        {
            // A webhook's host is stored encrypted.
            var subject = await WebhookCipher.Of(db).OpenAsync(db, entry.Subject, cancel);
            shown.Add(entry.WithSubject(subject ?? WebhookCipher.Unreadable));
        }

        return shown;
    }
}
