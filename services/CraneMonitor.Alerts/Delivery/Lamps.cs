using System.Text.Json;
using CraneMonitor.Ingest.Mqtt;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Delivery;

/// <summary>Keeps each machine's retained lamp topic true. It is repeated every minute, so that a lamp can tell a stale one.</summary>
internal sealed class Lamps(
    IDbContextFactory<MonitorDb> databases,
    MachineCatalog catalog,
    Plant plant,
    TimeProvider clock,
    LampOutlet? outlet = null
)
{
    private const long RepeatMs = 60_000;

    private readonly Dictionary<string, (Lamp Lamp, LampPublisher Through, long At)> _published = [];
    private readonly HashSet<string> _cleared = [];

    public async Task ShowAsync(CancellationToken cancel = default)
    {
        if (outlet?.Publisher is not { } publish)
        {
            return;
        }

        await using var db = await databases.CreateDbContextAsync(cancel);
        var now = clock.GetUtcNow().ToUnixTimeMilliseconds();
        var open = (
            await db.Set<Alert>()
                .Where(alert =>
                    alert.State == AlertState.Unacknowledged
                    || alert.State == AlertState.Acknowledged
                    || alert.State == AlertState.Returned
                )
                .GroupBy(alert => new
                {
                    alert.Machine,
                    alert.Severity,
                    alert.State,
                })
                .Select(group => new { group.Key, Count = group.Count() })
                .ToListAsync(cancel)
        ).ToLookup(group => group.Key.Machine);
        var banned = await db.Set<OperatingBan>()
            .Where(ban => ban.LiftedAt == null)
            .Select(ban => ban.Machine)
            .ToListAsync(cancel);
        var retired = await db.RetiredIdsAsync(cancel);
        var machines = catalog.All.Select(entry => entry.Machine.Id).Except(retired).ToList();
        foreach (var machine in machines)
        {
            var lamp = new Lamp(
                open[machine].Max(group => (Severity?)group.Key.Severity),
                open[machine].Where(group => group.Key.State != AlertState.Acknowledged).Sum(group => group.Count),
                banned.Contains(machine)
            );
            if (
                !_published.TryGetValue(machine, out var last)
                || last.Lamp != lamp
                || !ReferenceEquals(last.Through, publish)
                || Math.Abs(now - last.At) >= RepeatMs
            )
            {
                var severity = lamp.Worst?.ToString().ToLowerInvariant() ?? "none";
                await publish(
                    LampOutlet.Message(
                        machine,
                        JsonSerializer.Serialize(
                            new
                            {
                                version = 1,
                                ts = now,
                                severity,
                                unacknowledged = lamp.Unacknowledged,
                                do_not_operate = lamp.IsBanned,
                                simulated = plant.IsSimulated,
                            }
                        )
                    ),
                    cancel
                );
                _published[machine] = (lamp, publish, now);
            }
        }

        // An empty retained message clears the topic. An earlier process may have left a retired machine's.
        _cleared.IntersectWith(retired);
        foreach (var gone in _published.Keys.Except(machines).Union(retired.Except(_cleared)).ToList())
        {
            await publish(LampOutlet.Message(gone, ""), cancel);
            _published.Remove(gone);
            _cleared.Add(gone);
        }
    }

    private sealed record Lamp(Severity? Worst, int Unacknowledged, bool IsBanned);
}
