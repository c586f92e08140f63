using System.Net.Mail;
using CraneMonitor.Access;
using CraneMonitor.Life;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Reports;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Reports.Issuing;

/// <summary>Who gets each month's dossier.</summary>
public sealed class MonthlyMail(
    IDbContextFactory<MonitorDb> databases,
    MachineCatalog catalog,
    Plant plant,
    TimeProvider clock
)
{
    private const int MostRecipients = 2000;

    public async Task<List<MonthlyRecipient>> ListAsync(Actor actor, CancellationToken cancel = default)
    {
        actor.Require(Permission.Reports);
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await db.Set<MonthlyRecipient>()
            .AsNoTracking()
            .OrderBy(row => row.Address)
            .ThenBy(row => row.Id)
            .ToListAsync(cancel);
    }

    /// <summary>The first mail is for the month now running.</summary>
    /// <param name="machine">Null for the fleet.</param>
    public async Task<MonthlyRecipient> AddAsync(
        Actor actor,
        string? address,
        string? machine,
        CancellationToken cancel = default
    )
    {
        actor.Require(Permission.Reports);
        await using var db = await databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(MonthlyMail), cancel);
        var others = await db.Set<MonthlyRecipient>().AsNoTracking().ToListAsync(cancel);
        address = address?.Trim() ?? "";
        var refusal =
            address.Length > 254 || !MailAddress.TryCreate(address, out var parsed) || parsed.Address != address
                ? "That is not one mail address. Write it as name@example.com."
            : machine is not null && catalog.Find(machine) is null ? catalog.NoSuchMachine(machine).Message
            : others.Exists(other =>
                other.Machine == machine && other.Address.Equals(address, StringComparison.OrdinalIgnoreCase)
            )
                ? $"{address} gets that report already."
            : others.Count >= MostRecipients ? $"There can be up to {MostRecipients} monthly mails."
            : null;
        var today = refusal is null
            ? PlantDays.DayOf(clock.GetUtcNow().ToUnixTimeMilliseconds(), plant.Zone)
            : throw new InputException(refusal);
        var recipient = new MonthlyRecipient
        {
            Address = address,
            Machine = machine,
            AddedBy = actor.Name,
            NextMonth = new(today.Year, today.Month, 1),
        };
        db.Add(recipient);
        db.Audit(clock, actor.Name, "report.subscribe", machine ?? "fleet", address);
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
        return recipient;
    }

    public async Task RemoveAsync(Actor actor, long id, CancellationToken cancel = default)
    {
        actor.Require(Permission.Reports);
        await using var db = await databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(MonthlyMail), cancel);
        if (await db.Set<MonthlyRecipient>().FindAsync([id], cancel) is { } recipient)
        {
            db.Remove(recipient);
            db.Audit(clock, actor.Name, "report.unsubscribe", recipient.Machine ?? "fleet", recipient.Address);
            await db.SaveChangesAsync(cancel);
            await transaction.CommitAsync(cancel);
        }
    }
}
