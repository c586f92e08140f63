using System.Text.Json;
using CraneMonitor.Access;
using CraneMonitor.Ingest.Logs;
using CraneMonitor.Life;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Imports;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Imports;

/// <summary>How to read one kind of log, each value as it is typed after its flag. A shift belongs to one file, and is not part of it.</summary>
public sealed record LogMapping(
    IReadOnlyList<string> Maps,
    string? Zone = null,
    string? DateOrder = null,
    string? DecimalMark = null,
    string? Encoding = null,
    string? Sheet = null
)
{
    /// <summary>Of the stored form.</summary>
    public int Version { get; init; } = 1;

    /// <summary>This one, with what it leaves open taken from the other.</summary>
    public LogMapping Over(LogMapping saved) =>
        new(
            [.. saved.Maps.ExceptBy(Maps.Select(Target), Target, StringComparer.OrdinalIgnoreCase), .. Maps],
            Zone ?? saved.Zone,
            DateOrder ?? saved.DateOrder,
            DecimalMark ?? saved.DecimalMark,
            Encoding ?? saved.Encoding,
            Sheet ?? saved.Sheet
        );

    public LogOptions Options(TimeZoneInfo plantZone) =>
        new()
        {
            Maps = Maps,
            Zone = Zone is null ? plantZone : LogFlags.Zone(Zone),
            DateOrder = LogFlags.DateOrder(DateOrder),
            DecimalMark = LogFlags.DecimalMark(DecimalMark),
            Encoding = LogFlags.Encoding(Encoding),
            Sheet = Sheet,
        };

    private static string Target(string map) => map.Split('=')[0].Trim();
}

public sealed class LogMappings(IDbContextFactory<MonitorDb> databases, TimeProvider clock)
{
    private const int LongestName = 80;

    public static string CheckName(string name) =>
        name.Trim() is { Length: > 0 and <= LongestName } trimmed && !trimmed.Any(char.IsControl)
            ? trimmed
            : throw new InputException($"Give the mapping a name of 1 to {LongestName} characters, on one line.");

    public async Task<Dictionary<string, LogMapping>> ListAsync(Actor actor, CancellationToken cancel = default)
    {
        actor.Require(Permission.Import);
        await using var db = await databases.CreateDbContextAsync(cancel);
        return await db.Set<SavedMapping>()
            .OrderBy(saved => saved.Name)
            .ToDictionaryAsync(
                saved => saved.Name,
                saved => JsonSerializer.Deserialize<LogMapping>(saved.Json)!,
                cancel
            );
    }

    /// <summary>Replaces a mapping of that name.</summary>
    public async Task SaveAsync(Actor actor, string name, LogMapping mapping, CancellationToken cancel = default)
    {
        actor.Require(Permission.Import);
        name = CheckName(name);
        await using var db = await databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(nameof(LogMappings), cancel);
        var saved = await db.Set<SavedMapping>().FindAsync([name], cancel)
            ?? db.Add(new SavedMapping { Name = name, Json = "" }).Entity;
        saved.Json = JsonSerializer.Serialize(mapping);
        db.Audit(clock, actor.Name, "mapping.save", name, string.Join(", ", mapping.Maps));
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
    }
}
