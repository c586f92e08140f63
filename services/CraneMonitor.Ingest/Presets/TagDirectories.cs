using System.Text.Json;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Mappings;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ingest.Presets;

/// <summary>
/// The names behind gateways' ids and aliases, each with the time from which it held. So a message reads the same whenever it is
/// read: at once, after a restart, or from quarantine after its gateway has been renumbered.
/// </summary>
public sealed class TagDirectories
{
    private const int VersionsKept = 20;
    private const int MostScopes = 100_000;

    private readonly Dictionary<string, SortedList<long, Dictionary<string, string>>> _byScope = [];
    private readonly HashSet<string> _unsaved = [];
    private bool _isLoaded;

    internal void Learn(string scope, long from, IEnumerable<(string Key, string Name)> entries)
    {
        var names = entries.DistinctBy(entry => entry.Key).ToDictionary(entry => entry.Key, entry => entry.Name);
        lock (_byScope)
        {
            if ((At(scope, from) is { } known && known.Count == names.Count && !known.Except(names).Any()) || (_byScope.Count >= MostScopes && !_byScope.ContainsKey(scope)))
            {
                return;
            }

            Put(scope, from, names);
            _unsaved.Add(scope);
        }
    }

    internal IReadOnlyDictionary<string, string>? At(string scope, long time)
    {
        lock (_byScope)
        {
            return _byScope.GetValueOrDefault(scope)?.LastOrDefault(version => version.Key <= time).Value;
        }
    }

    /// <summary>Reads what is stored the first time, and afterwards saves what has been learnt.</summary>
    internal async Task SyncAsync(IDbContextFactory<MonitorDb> databases, CancellationToken cancel)
    {
        List<TagDirectory> changed;
        lock (_byScope)
        {
            changed = [.. _unsaved.SelectMany(scope => _byScope[scope].Select(version => new TagDirectory { Scope = scope, From = version.Key, Names = JsonSerializer.Serialize(version.Value) }))];
            _unsaved.Clear();
        }

        if (_isLoaded && changed.Count == 0)
        {
            return;
        }

        var scopes = changed.Select(row => row.Scope).Distinct().ToList();
        try
        {
            await using var db = await databases.CreateDbContextAsync(cancel);
            if (changed.Count > 0)
            {
                await using var transaction = await db.Database.BeginTransactionAsync(cancel);
                await db.Set<TagDirectory>().Where(row => EF.Parameter(scopes).Contains(row.Scope)).ExecuteDeleteAsync(cancel);
                db.AddRange(changed);
                await db.SaveChangesAsync(cancel);
                await transaction.CommitAsync(cancel);
                scopes.Clear();
            }

            var stored = _isLoaded ? [] : await db.Set<TagDirectory>().AsNoTracking().ToListAsync(cancel);
            lock (_byScope)
            {
                stored.ForEach(row => Put(row.Scope, row.From, JsonSerializer.Deserialize<Dictionary<string, string>>(row.Names)!));
                _isLoaded = true;
            }
        }
        finally
        {
            lock (_byScope)
            {
                _unsaved.UnionWith(scopes);
            }
        }
    }

    private void Put(string scope, long from, Dictionary<string, string> names)
    {
        var versions = _byScope[scope] = _byScope.GetValueOrDefault(scope) ?? [];
        versions[from] = names;
        if (versions.Count > VersionsKept)
        {
            versions.RemoveAt(0);
        }
    }
}
