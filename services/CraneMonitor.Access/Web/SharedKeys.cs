using System.Xml.Linq;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Encryption;
using Microsoft.AspNetCore.DataProtection.EntityFrameworkCore;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Access.Web;

/// <summary>
/// The keys of cookies and forms, in the database. A process reads them only once a day, so if two each made a first key, one would refuse
/// the other's cookies. Here the later key is dropped, and its maker finds the earlier one when it reads them again, which it does at once.
/// </summary>
internal sealed class SharedKeys(IDbContextFactory<MonitorDb> databases) : IXmlRepository
{
    private volatile int _seen;

    public IReadOnlyCollection<XElement> GetAllElements() =>
        Wait(async db =>
        {
            var keys = await CookieKeys(db).OrderBy(key => key.Id).Select(key => key.Xml!).ToListAsync();
            _seen = keys.Count;
            return keys.ConvertAll(XElement.Parse);
        });

    public void StoreElement(XElement element, string friendlyName) =>
        Wait(async db =>
        {
            await using var transaction = await db.BeginExclusiveAsync("cookie keys");
            var isFirst = await CookieKeys(db).CountAsync() <= _seen;
            if (isFirst)
            {
                db.Add(
                    new DataProtectionKey
                    {
                        FriendlyName = friendlyName,
                        Xml = element.ToString(SaveOptions.DisableFormatting),
                    }
                );
                await db.SaveChangesAsync();
                await transaction.CommitAsync();
            }

            return isFirst;
        });

    private static IQueryable<DataProtectionKey> CookieKeys(MonitorDb db) =>
        db.DataProtectionKeys.Where(key =>
            key.FriendlyName == null || !key.FriendlyName.StartsWith(KeySharing.RowPrefix)
        );

    // The interface is synchronous. On the thread pool, the wait cannot block a Blazor circuit's own continuations.
    private T Wait<T>(Func<MonitorDb, Task<T>> use) =>
        Task.Run(async () =>
            {
                await using var db = await databases.CreateDbContextAsync();
                return await use(db);
            })
            .GetAwaiter()
            .GetResult();
}
