using System.Collections.Concurrent;
using CraneMonitor.Access;
using CraneMonitor.Ingest.Presets;
using CraneMonitor.Life;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Access;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Mappings;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ingest.Mappings;

public sealed record MappingEntry(Mapping Mapping, MappingRevision Revision);

/// <summary>The mappings in force, and all else that reading a mapped message takes. Look-ups need no query.</summary>
public sealed class MappingCatalog(IDbContextFactory<MonitorDb> databases, DataFolder folder, TimeProvider clock)
{
    private readonly ConcurrentDictionary<string, long> _badValues = [];
    private volatile Dictionary<string, MachinePattern> _logins = [];
    private long _newest = -1;

    /// <summary>In order of name. The list is replaced when a mapping changes.</summary>
    public IReadOnlyList<MappingEntry> All { get; private set; } = [];

    public TagDirectories Directories { get; } = new();

    /// <summary>What was wrong with the files in the mappings folder when it was last read.</summary>
    public IReadOnlyList<InputException> FileErrors { get; private set; } = [];

    /// <summary>By machine: the values that gateways have marked as bad since this process started.</summary>
    public IReadOnlyDictionary<string, long> BadValues => _badValues;

    public string Folder => Path.Combine(folder.Root, "mappings");

    public IEnumerable<Mapping> For(string topic) =>
        All.Select(entry => entry.Mapping).Where(mapping => mapping.FilterFor(topic) is not null);

    /// <exception cref="InputException">The text is wrong, and nothing is stored.</exception>
    public Task SaveAsync(Actor actor, string name, string yaml, CancellationToken cancel = default)
    {
        actor.Require(Permission.EditMachines);
        Mapping.Parse(name, yaml, name + ".yaml");
        return AddAsync(name, yaml, actor.Name, fromFile: false, cancel);
    }

    public Task RemoveAsync(Actor actor, string name, CancellationToken cancel = default)
    {
        actor.Require(Permission.EditMachines);
        return All.Any(entry => entry.Mapping.Name == name)
            ? AddAsync(name, "", actor.Name, fromFile: false, cancel)
            : throw new InputException($"There is no mapping '{name}'.");
    }

    /// <summary>Picks up what another process has saved.</summary>
    public async Task RefreshAsync(CancellationToken cancel = default)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        await Directories.LoadAsync(db, cancel);
        var newest = await db.Set<MappingRevision>().MaxAsync(revision => (long?)revision.Id, cancel) ?? 0;
        if (newest > 0)
        {
            _logins = await db.Set<GatewayLogin>()
                .AsNoTracking()
                .ToDictionaryAsync(login => login.Name, login => new MachinePattern(login.Machines), cancel);
        }

        if (newest != Interlocked.Read(ref _newest))
        {
            var latest = await Latest(db.Set<MappingRevision>())
                .Where(revision => revision.Yaml != "")
                .OrderBy(revision => revision.Name)
                .AsNoTracking()
                .ToListAsync(cancel);
            All = latest.ConvertAll(revision => new MappingEntry(
                Mapping.Parse(revision.Name, revision.Yaml, revision.Name + ".yaml"),
                revision
            ));
            Interlocked.Exchange(ref _newest, newest);
        }
    }

    /// <summary>Takes each file that has changed since it was last taken. A wrong or deleted file leaves the last good version in force.</summary>
    public async Task SyncFolderAsync(CancellationToken cancel = default)
    {
        List<InputException> errors = [];
        await using var db = await databases.CreateDbContextAsync(cancel);
        var taken = await Latest(db.Set<MappingRevision>().Where(revision => revision.FromFile))
            .ToDictionaryAsync(revision => revision.Name, revision => revision.Yaml, cancel);
        foreach (
            var (name, path, yaml) in Directory.Exists(Folder)
                ? MachineFolder.Read(Folder, errors).Where(file => taken.GetValueOrDefault(file.Id) != file.Yaml)
                : []
        )
        {
            try
            {
                Mapping.Parse(name, yaml, path);
                await AddAsync(name, yaml, $"file {Path.GetFileName(path)}", fromFile: true, cancel);
            }
            catch (InputException error)
            {
                errors.Add(error);
            }
        }

        FileErrors = errors;
        await RefreshAsync(cancel);
    }

    /// <summary>An outside broker does not pass the sender on, and its own topic rules must confine it.</summary>
    internal bool MayWrite(string sender, string machine) =>
        sender == "" || _logins.GetValueOrDefault(sender)?.Matches(machine) == true;

    internal Task SaveDirectoriesAsync(CancellationToken cancel) => Directories.SaveAsync(databases, cancel);

    internal void CountBad(string machine, int values) =>
        _badValues.AddOrUpdate(machine, values, (_, before) => before + values);

    private static IQueryable<MappingRevision> Latest(IQueryable<MappingRevision> revisions) =>
        revisions.Where(revision => !revisions.Any(later => later.Name == revision.Name && later.Id > revision.Id));

    private async Task AddAsync(string name, string yaml, string who, bool fromFile, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);

        // One at a time, so that ids commit in their order and the highest tells of every change.
        await using (var transaction = await db.BeginExclusiveAsync(nameof(MappingCatalog), cancel))
        {
            // Another process may have just taken the same file.
            if (
                !fromFile
                || !await Latest(db.Set<MappingRevision>().Where(revision => revision.FromFile))
                    .AnyAsync(revision => revision.Name == name && revision.Yaml == yaml, cancel)
            )
            {
                db.Add(
                    new MappingRevision
                    {
                        Name = name,
                        Yaml = yaml,
                        SavedAt = clock.GetUtcNow().ToUnixTimeMilliseconds(),
                        SavedBy = who,
                        FromFile = fromFile,
                    }
                );
                db.Audit(clock, who, yaml == "" ? "mapping.remove" : "mapping.save", name);
                await db.SaveChangesAsync(cancel);
                await transaction.CommitAsync(cancel);
            }
        }

        await RefreshAsync(cancel);
    }
}
