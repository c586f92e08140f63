using CraneMonitor.Dashboard.Live;
using CraneMonitor.Ingest;
using CraneMonitor.Ingest.Health;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Storage.Machines;

namespace CraneMonitor.Dashboard.Fleet;

/// <summary>Where the server looks for machine files.</summary>
internal sealed record MachineFilesFolder(string Path);

/// <param name="ingest">Null where another process takes the messages.</param>
internal sealed class FleetService(
    LiveFeed feed,
    LedgerReader ledger,
    MachineCatalog catalog,
    ProcessBoard board,
    TimeProvider clock,
    IngestStatus? ingest = null
)
{
    private const int UnreadableShown = 5;

    /// <summary>Null with an outside broker.</summary>
    public int? MqttPort => ingest?.MqttPort;

    public Task<FleetSnapshot> ReadAsync() => feed.ShareAsync("fleet", TakeSnapshotAsync);

    private async Task<FleetSnapshot> TakeSnapshotAsync()
    {
        var fleet = FleetSnapshot.Of(
            await ledger.FleetAsync(),
            [.. Problems(await board.ReadAsync())],
            clock.GetUtcNow()
        );
        var retired = (await ledger.RetiredAsync()).Select(view => view.Life);
        return fleet with { Retired = [.. retired.OrderByDescending(life => life.Retired!.Since)] };
    }

    private IEnumerable<(string, string)> Problems(Processes processes)
    {
        foreach (var problem in processes.Problems)
        {
            yield return ("New data is held up", problem);
        }

        var unreadable = catalog.Unreadable.OrderBy(pair => pair.Key, StringComparer.Ordinal).ToList();
        foreach (var (id, error) in unreadable.Take(UnreadableShown))
        {
            yield return ($"{id} is not being monitored", error.Message);
        }

        if (unreadable.Count > UnreadableShown)
        {
            yield return (
                "More machines are not being monitored",
                string.Join(", ", unreadable.Skip(UnreadableShown).Select(pair => pair.Key))
            );
        }
    }
}
