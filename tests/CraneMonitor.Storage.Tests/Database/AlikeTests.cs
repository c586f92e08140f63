using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using static CraneMonitor.Storage.Tests.TestStorage;

namespace CraneMonitor.Storage.Tests.Database;

/// <summary>Where the two databases differ by nature.</summary>
public sealed class AlikeTests : IAsyncLifetime
{
    private readonly TempFolder _folder = new();
    private ServiceProvider _services;
    private MonitorDb _db;

    [Fact]
    public async Task Any_text_is_stored_and_found_again()
    {
        var hostile = "a\0b\uD800c🏗";
        List<string> asked = [hostile];
        await AuditAsync(hostile);
        await _db.Set<AuditEntry>()
            .Where(entry => entry.Subject == hostile)
            .ExecuteUpdateAsync(set => set.SetProperty(entry => entry.Detail, hostile), Cancel);

        var stored = await _db.Set<AuditEntry>()
            .AsNoTracking()
            .SingleAsync(entry => asked.Contains(entry.Subject) && entry.Detail.Contains(hostile), Cancel);

        Assert.Equal(("a\uFFFDb\uFFFDc🏗", "a\uFFFDb\uFFFDc🏗"), (stored.Subject, stored.Detail));
    }

    [Fact]
    public async Task Text_sorts_by_code_point_and_is_searched_literally()
    {
        await AuditAsync("ch", "b", "Z", "a-c", "ab", "č", "d", "5%_");
        var (subjects, signs, capital) = (_db.Set<AuditEntry>().Select(entry => entry.Subject), "%_", "B");

        Assert.Equal(["5%_", "Z", "a-c", "ab", "b", "ch", "d", "č"], subjects.OrderBy(subject => subject));
        Assert.Equal(["5%_"], subjects.Where(subject => subject.Contains(signs) || subject.Contains(capital)));
    }

    [Fact]
    public async Task A_subject_too_long_for_an_index_is_cut()
    {
        var random = new Random(1);
        var subject = string.Concat(Enumerable.Range(0, 9000).Select(_ => (char)random.Next(0x4E00, 0x9FFF)));

        await AuditAsync(subject);

        Assert.Equal(subject[..500], _db.Set<AuditEntry>().AsNoTracking().Single().Subject);
    }

    [Fact]
    public async Task NaN_is_refused()
    {
        _db.Add(
            new RuleOverride
            {
                Rule = "overload",
                Machine = "",
                Subject = "",
                Threshold = double.NaN,
            }
        );

        Assert.Contains(
            "not a number",
            (await Assert.ThrowsAsync<DbUpdateException>(() => _db.SaveChangesAsync(Cancel))).InnerException.Message
        );
    }

    [Fact]
    public async Task Exclusive_transactions_each_see_what_the_last_wrote()
    {
        await Task.WhenAll(
            Enumerable
                .Range(0, 12)
                .Select(_ =>
                    Task.Run(async () =>
                    {
                        await using var db = _services.Database();
                        await using var transaction = await db.BeginExclusiveAsync("count", Cancel);
                        db.Audit(
                            TimeProvider.System,
                            "eva",
                            "test",
                            $"{await db.Set<AuditEntry>().CountAsync(Cancel)}"
                        );
                        await db.SaveChangesAsync(Cancel);
                        await transaction.CommitAsync(Cancel);
                    })
                )
        );

        Assert.Equal(
            Enumerable.Range(0, 12).Select(count => $"{count}"),
            _db.Set<AuditEntry>().OrderBy(entry => entry.Id).Select(entry => entry.Subject)
        );
    }

    [Fact]
    public async Task Processes_that_read_the_same_machine_files_at_once_store_each_once()
    {
        Enumerable
            .Range(0, 10)
            .ToList()
            .ForEach(number => _folder.Write($"machines/m{number}.yaml", Examples.Yaml("nameplate-3200")));
        var catalogs = Enumerable
            .Range(0, 3)
            .Select(_ => ActivatorUtilities.CreateInstance<MachineCatalog>(_services))
            .ToList();

        await Task.WhenAll(
            catalogs.Select(catalog => Task.Run(() => catalog.SyncFolderAsync(_folder["machines"], Cancel)))
        );

        Assert.Equal(10, _db.Set<MachineRevision>().Count());
        Assert.All(catalogs, catalog => Assert.Equal(10, catalog.All.Count));
    }

    public async ValueTask InitializeAsync() => _db = (_services = await OpenAsync(_folder.Path)).Database();

    public async ValueTask DisposeAsync()
    {
        await _db.DisposeAsync();
        await _services.DisposeAsync();
        _folder.Dispose();
    }

    private Task<int> AuditAsync(params string[] subjects)
    {
        Array.ForEach(subjects, subject => _db.Audit(TimeProvider.System, "eva", "test", subject));
        return _db.SaveChangesAsync(Cancel);
    }
}
