using System.Collections.Immutable;
using CraneMonitor.Life;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Storage.Machines;

/// <summary>A machine, and the revision that it was read from.</summary>
public sealed record CatalogEntry(Machine Machine, MachineRevision Revision);

/// <summary>The revision in force of each machine, parsed once. Look-ups take no lock and no query.</summary>
public sealed class MachineCatalog(IDbContextFactory<MonitorDb> databases, TimeProvider clock) : IDisposable
{
    private readonly SemaphoreSlim _changing = new(1);
    private readonly FolderSync _files = new(clock);
    private readonly Dictionary<string, int> _loaded = [];
    private volatile ImmutableDictionary<string, CatalogEntry> _entries = ImmutableDictionary<
        string,
        CatalogEntry
    >.Empty;
    private volatile ImmutableDictionary<string, InputException> _unreadable = ImmutableDictionary<
        string,
        InputException
    >.Empty;
    private volatile HashSet<string> _retired = [];

    /// <summary>The plant's, in which a file's <c>effective_from</c> is read.</summary>
    internal TimeZoneInfo Zone { get; init; } = TimeZoneInfo.Utc;

    /// <summary>In order of id.</summary>
    public IReadOnlyList<CatalogEntry> All { get; private set; } = [];

    /// <summary>Machines whose stored revision this version cannot read, by id. They are not in <see cref="All"/>, so show them.</summary>
    public IReadOnlyDictionary<string, InputException> Unreadable => _unreadable;

    /// <summary>Without the retired ones, as of the last refresh.</summary>
    internal IEnumerable<CatalogEntry> InService => All.Where(entry => !_retired.Contains(entry.Machine.Id));

    /// <inheritdoc cref="FolderSync.OldCopies"/>
    internal IReadOnlyList<string> OldCopies => _files.OldCopies(Find);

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
    public Task<CatalogEntry> SaveAsync(
        string id,
        string yaml,
        string who,
        int? basedOn,
        CancellationToken cancel = default
    ) => SaveAsync(new RevisionDraft(id, yaml, who, RevisionSource.Editor) { BasedOn = basedOn }, cancel);

    /// <summary>
    /// Stores a revision for each machine file whose text is new, and gives the errors of wrong files. An untouched
    /// file, an old copy, a wrong file and a deleted one all leave the last revision in force.
    /// </summary>
    public async Task<IReadOnlyList<InputException>> SyncFolderAsync(string folder, CancellationToken cancel = default)
    {
        List<InputException> errors = [];
        await ChangeAsync(async db => errors = await _files.RunAsync(db, folder, Zone, cancel), cancel);
        return errors;
    }

    public void Dispose() => _changing.Dispose();

    internal async Task<CatalogEntry> SaveAsync(RevisionDraft draft, CancellationToken cancel)
    {
        MachineFile.Parse(draft.Machine, draft.Yaml, draft.Machine + ".yaml");
        await ChangeAsync(db => new RevisionWriter(db, Zone, clock).AddAsync(draft, cancel), cancel);
        return _entries[draft.Machine];
    }

    private static IQueryable<MachineRevision> Latest(IQueryable<MachineRevision> revisions) =>
        revisions.Where(revision =>
            !revisions.Any(later => later.Machine == revision.Machine && later.Number > revision.Number)
        );

    private async Task ChangeAsync(Func<MonitorDb, Task> change, CancellationToken cancel)
    {
        await _changing.WaitAsync(cancel);
        try
        {
            await using var db = await databases.CreateDbContextAsync(cancel);
            await change(db);
            _retired = await db.RetiredIdsAsync(cancel);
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
                var all = await revisions
                    .Where(revision => EF.Parameter(changed).Contains(revision.Machine))
                    .OrderBy(revision => revision.Number)
                    .ToListAsync(cancel);
                foreach (var machine in all.GroupBy(revision => revision.Machine))
                {
                    Load([.. machine]);
                }

                All = [.. _entries.Values.OrderBy(entry => entry.Revision.Machine, StringComparer.Ordinal)];
            }
        }
        finally
        {
            _changing.Release();
        }
    }

    private void Load(List<MachineRevision> revisions)
    {
        var revision = revisions[^1];
        var id = revision.Machine;
        try
        {
            _entries = _entries.SetItem(id, new CatalogEntry(revisions.ReadMachine(Zone), revision));
            _unreadable = _unreadable.Remove(id);
        }
        catch (InputException error)
        {
            (_entries, _unreadable) = (_entries.Remove(id), _unreadable.SetItem(id, error));
        }

        _loaded[id] = revision.Number;
    }
}
