using System.Security.Cryptography;
using System.Text;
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
    private const int LongestScope = 500;

    private readonly Dictionary<string, SortedList<long, Dictionary<string, string>>> _byScope = [];
    private readonly List<TagDirectory> _unsaved = [];
    private (int Count, long Checksum)? _loaded;

    internal void Learn(string scope, long from, IEnumerable<(string Key, string Name)> entries)
    {
        scope = Indexable(scope);
        var names = entries.DistinctBy(entry => entry.Key).ToDictionary(entry => entry.Key, entry => entry.Name);
        lock (_byScope)
        {
            if (
                (At(scope, from) is { } known && known.Count == names.Count && !known.Except(names).Any())
                || (_byScope.Count >= MostScopes && !_byScope.ContainsKey(scope))
            )
            {
                return;
            }

            Put(scope, from, names);
            _unsaved.Add(
                new TagDirectory
                {
                    Scope = scope,
                    From = from,
                    Names = JsonSerializer.Serialize(names),
                }
            );
        }
    }

    internal IReadOnlyDictionary<string, string>? At(string scope, long time)
    {
        lock (_byScope)
        {
            return _byScope.GetValueOrDefault(Indexable(scope))?.LastOrDefault(version => version.Key <= time).Value;
        }
    }

    /// <summary>Picks up what any process has saved.</summary>
    internal async Task LoadAsync(MonitorDb db, CancellationToken cancel)
    {
        var rows = db.Set<TagDirectory>().AsNoTracking();
        var state = (await rows.CountAsync(cancel), await rows.SumAsync(row => row.From % 1_000_000_007, cancel));
        if (state != _loaded)
        {
            var stored = await rows.ToListAsync(cancel);
            lock (_byScope)
            {
                stored
                    .Concat(_unsaved)
                    .ToList()
                    .ForEach(row =>
                        Put(row.Scope, row.From, JsonSerializer.Deserialize<Dictionary<string, string>>(row.Names)!)
                    );
                _loaded = state;
            }
        }
    }

    /// <summary>Adds what has been learnt to what is stored, where other processes add theirs.</summary>
    internal async Task SaveAsync(IDbContextFactory<MonitorDb> databases, CancellationToken cancel)
    {
        List<TagDirectory> learnt;
        lock (_byScope)
        {
            learnt = [.. _unsaved];
        }

        if (learnt.Count == 0)
        {
            return;
        }

        await using var db = await databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync("tag directories", cancel);
        var scopes = learnt.Select(row => row.Scope).Distinct().ToList();
        var stored = db.Set<TagDirectory>().Where(row => EF.Parameter(scopes).Contains(row.Scope));
        var all = (await stored.AsNoTracking().ToListAsync(cancel))
            .Concat(learnt)
            .Reverse()
            .DistinctBy(row => (row.Scope, row.From));
        await stored.ExecuteDeleteAsync(cancel);
        db.AddRange(
            all.GroupBy(row => row.Scope)
                .SelectMany(scope => scope.OrderByDescending(row => row.From).Take(VersionsKept))
        );
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
        lock (_byScope)
        {
            _unsaved.RemoveAll(learnt.ToHashSet().Contains);
        }
    }

    // A scope is a gateway's text, and PostgreSQL indexes no more than 2,700 bytes.
    private static string Indexable(string scope) =>
        scope.Length <= LongestScope
            ? StorableText.Of(scope)
            : Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(scope)));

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
