namespace CraneMonitor.Storage.Telemetry.Embedded.Repair;

/// <summary>What is left of the index of a damaged store. It is a second record of where each chunk lay.</summary>
internal sealed class SalvagedIndex
{
    public SalvagedIndex(IEnumerable<PageRecord?> records)
    {
        var entries = records.Select(ChunkPlace.OfEntry).ToList();
        ChunkPlace? previous = null;
        var isInHole = false;
        foreach (var (at, entry) in entries.Index())
        {
            var isSound =
                entry is not null
                && AreInOrder(entries.ElementAtOrDefault(at - 1), entry)
                && AreInOrder(entry, entries.ElementAtOrDefault(at + 1));
            if (!isSound)
            {
                isInHole = true;
                continue;
            }

            if (isInHole)
            {
                Holes.Add((previous, entry));
            }

            Entries.Add(entry!);
            previous = entry;
            isInHole = false;
        }

        if (isInHole)
        {
            Holes.Add((previous, null));
        }

        ById = Entries.ToLookup(entry => entry.Span.Id);
    }

    public List<ChunkPlace> Entries { get; } = [];

    public ILookup<long, ChunkPlace> ById { get; }

    /// <summary>The sound entries on either side of each part that is lost. Null is the index's start or end.</summary>
    public List<(ChunkPlace? Before, ChunkPlace? After)> Holes { get; } = [];

    private static bool AreInOrder(ChunkPlace? one, ChunkPlace? next) =>
        one is null || next is null || one.Key.CompareTo(next.Key) < 0;
}
