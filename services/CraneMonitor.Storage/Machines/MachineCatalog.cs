using System.Collections.Immutable;
using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Life;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Machines;

/// <summary>A machine, and the revision that it was read from.</summary>
public sealed record CatalogEntry(Machine Machine, MachineRevision Revision);

/// <summary>The revision in force of each machine, parsed once. Look-ups take no lock and no query.</summary>
public sealed class MachineCatalog(IDbContextFactory<MonitorDb> databases, TimeProvider clock) : IDisposable
{
    private readonly SemaphoreSlim _changing = new(1);
    private readonly Dictionary<string, int> _loaded = [];
    private volatile ImmutableDictionary<string, CatalogEntry> _entries = ImmutableDictionary<
        string,
        CatalogEntry
    >.Empty;
    private volatile ImmutableDictionary<string, InputException> _unreadable = ImmutableDictionary<
        string,
        InputException
    >.Empty;

    /// <summary>In order of id.</summary>
    public IReadOnlyList<CatalogEntry> All { get; private set; } = [];

    /// <summary>Machines whose stored revision this version cannot read, by id. They are not in <see cref="All"/>, so show them.</summary>
    public IReadOnlyDictionary<string, InputException> Unreadable => _unreadable;

    public CatalogEntry? Find(string id) => _entries.GetValueOrDefault(id);

    public InputException NoSuchMachine(string id) =>
        new($"There is no machine '{id}'. {Spelling.Suggest(id, All.Select(entry => entry.Machine.Id).Take(1000))}");

    /// <summary>Picks up what another process has saved.</summary>
    public Task RefreshAsync(CancellationToken cancel = default) => ChangeAsync(_ => Task.CompletedTask, cancel);

    /// <summary>Stores the text as a new revision, unless it is the one in force.</summary>
    /// <exception cref="InputException">The text is wrong, and nothing is stored.</exception>
    public Task<CatalogEntry> SaveAsync(string id, string yaml, string who, CancellationToken cancel = default) =>
        SaveAsync(id, yaml, who, basedOn: null, cancel);

    /// <param name="basedOn">The revision that must be in force; 0 for none, and null for any.</param>
    /// <exception cref="StaleRevisionException">Another is in force, and nothing is stored.</exception>
    public async Task<CatalogEntry> SaveAsync(
        string id,
        string yaml,
        string who,
        int? basedOn,
        CancellationToken cancel = default
    )
    {
        MachineFile.Parse(id, yaml, id + ".yaml");
        await ChangeAsync(db => AddAsync(db, id, yaml, who, RevisionSource.Editor, basedOn, cancel), cancel);
        return _entries[id];
    }

    /// <summary>
    /// Stores a revision for each machine file whose text has changed since it was last taken, so an untouched file never undoes an
    /// edit made in the product. Gives the errors of wrong files. A wrong or deleted file leaves the last good revision in force.
    /// </summary>
    public async Task<IReadOnlyList<InputException>> SyncFolderAsync(string folder, CancellationToken cancel = default)
    {
        var errors = new List<InputException>();
        await ChangeAsync(
            async db =>
            {
                var taken = await Latest(
                        db.Set<MachineRevision>().Where(revision => revision.Source == RevisionSource.File)
                    )
                    .Select(revision => new { revision.Machine, revision.Hash })
                    .ToDictionaryAsync(revision => revision.Machine, revision => revision.Hash, cancel);
                foreach (
                    var (id, path, yaml) in MachineFolder
                        .Read(folder, errors)
                        .Where(file => taken.GetValueOrDefault(file.Id) != Hash(file.Yaml))
                )
                {
                    try
                    {
                        MachineFile.Parse(id, yaml, path);
                        await AddAsync(
                            db,
                            id,
                            yaml,
                            Path.GetFileName(path),
                            RevisionSource.File,
                            basedOn: null,
                            cancel
                        );
                    }
                    catch (InputException error)
                    {
                        errors.Add(error);
                    }
                }
            },
            cancel
        );
        return errors;
    }

    public void Dispose() => _changing.Dispose();

    private static string Hash(string yaml) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(yaml)));

    private static IQueryable<MachineRevision> Latest(IQueryable<MachineRevision> revisions) =>
        revisions.Where(revision =>
            !revisions.Any(later => later.Machine == revision.Machine && later.Number > revision.Number)
        );

    private async Task AddAsync(
        MonitorDb db,
        string id,
        string yaml,
        string who,
        RevisionSource source,
        int? basedOn,
        CancellationToken cancel
    )
    {
        await using var transaction = await db.BeginExclusiveAsync($"machine {id}", cancel);
        var revisions = db.Set<MachineRevision>()
            .Where(revision => revision.Machine == id)
            .OrderByDescending(revision => revision.Number);

        // Another process may have just taken the same file.
        var present = await revisions
            .Where(revision => source != RevisionSource.File || revision.Source == RevisionSource.File)
            .Select(revision => revision.Hash)
            .FirstOrDefaultAsync(cancel);
        if (basedOn != 0 && present == Hash(yaml))
        {
            return;
        }

        var last = await revisions.MaxAsync(revision => (int?)revision.Number, cancel);
        if (basedOn is { } seen && seen != (last ?? 0))
        {
            throw new StaleRevisionException(id, seen, last ?? 0);
        }

        db.Add(
            new MachineRevision
            {
                Machine = id,
                Number = (last ?? 0) + 1,
                Yaml = yaml,
                Hash = Hash(yaml),
                SavedAt = clock.GetUtcNow().ToUnixTimeMilliseconds(),
                SavedBy = who,
                Source = source,
            }
        );
        db.Audit(
            clock,
            source == RevisionSource.File ? $"file {who}" : who,
            "machine.save",
            id,
            $"Revision {(last ?? 0) + 1}"
        );
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
        db.ChangeTracker.Clear();
    }

    private async Task ChangeAsync(Func<MonitorDb, Task> change, CancellationToken cancel)
    {
        await _changing.WaitAsync(cancel);
        try
        {
            await using var db = await databases.CreateDbContextAsync(cancel);
            await change(db);
            var revisions = db.Set<MachineRevision>().AsNoTracking();
            var latest = await Latest(revisions)
                .Select(revision => new { revision.Machine, revision.Number })
                .ToListAsync(cancel);
            var changed = latest
                .Where(each => _loaded.GetValueOrDefault(each.Machine) != each.Number)
                .Select(each => each.Machine)
                .ToList();
            if (changed.Count > 0)
            {
                (
                    await Latest(revisions)
                        .Where(revision => EF.Parameter(changed).Contains(revision.Machine))
                        .ToListAsync(cancel)
                ).ForEach(Load);
                All = [.. _entries.Values.OrderBy(entry => entry.Revision.Machine, StringComparer.Ordinal)];
            }
        }
        finally
        {
            _changing.Release();
        }
    }

    private void Load(MachineRevision revision)
    {
        var id = revision.Machine;
        try
        {
            _entries = _entries.SetItem(
                id,
                new CatalogEntry(MachineFile.Parse(id, revision.Yaml, id + ".yaml"), revision)
            );
            _unreadable = _unreadable.Remove(id);
        }
        catch (InputException error)
        {
            (_entries, _unreadable) = (_entries.Remove(id), _unreadable.SetItem(id, error));
        }

        _loaded[id] = revision.Number;
    }
}
