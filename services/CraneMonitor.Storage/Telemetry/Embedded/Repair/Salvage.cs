using System.Runtime.InteropServices;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Storage.Telemetry.Embedded.Repair;

/// <summary>Samples of one motion that damage has destroyed.</summary>
/// <param name="To">Inclusive.</param>
/// <param name="Samples">0 if that is not known. The times are then only bounds.</param>
internal sealed record LostSpan(SeriesName Name, long From, long To, long Samples);

/// <summary>
/// Copies every sound chunk of a damaged store into a new one, and works out what is lost. The file has each name and
/// each chunk's place twice, in a table and in an index, so either tells what the other has lost.
/// </summary>
/// <param name="known">The motions of the machine files, for when both copies of a name are gone.</param>
internal sealed class Salvage(SqlitePages pages, IReadOnlyList<SeriesName> known, ChunkTable target)
{
    // Where ChunkTable.Schema puts its trees in a new file.
    private const int SeriesRoot = 2;
    private const int SeriesIndexRoot = 3;
    private const int ChunksRoot = 4;
    private const int ChunkIndexRoot = 5;

    private readonly SealedChunk _chunk = new();
    private readonly ChunkWriter _writer = new(target);
    private readonly List<Sample> _samples = [];
    private readonly SalvagedIndex _index = new(pages.Index(ChunkIndexRoot));
    private readonly Dictionary<long, SeriesName> _names = [];
    private readonly HashSet<SeriesName> _allNames = [.. known];
    private readonly HashSet<long> _savedIds = [];
    private readonly HashSet<(long Series, long First)> _savedKeys = [];
    private readonly List<ChunkPlace> _badRows = [];
    private bool _lacksRows;

    /// <summary>Whether the file was ever a store, and not something else under its name.</summary>
    public static bool Recognises(SqlitePages pages) =>
        pages.LooseRows([]).Any(row => row.Values is [null, string, string] or [null, long, long, long, long, byte[]]);

    public List<LostSpan> Run(CancellationToken cancel)
    {
        ReadNames();
        var free = pages.FreePages();
        HashSet<long> reached = [];
        foreach (var row in pages.Table(ChunksRoot))
        {
            cancel.ThrowIfCancellationRequested();
            if (row is null || free.Contains(row.Page))
            {
                _lacksRows = true;
                continue;
            }

            reached.Add(row.Page);
            if (!TrySave(row))
            {
                NoteBad(row);
            }
        }

        foreach (var row in pages.LooseRows(reached))
        {
            cancel.ThrowIfCancellationRequested();
            var mayBeUnlisted = _lacksRows && _index.Holes.Count > 0 && !free.Contains(row.Page);
            if (ChunkPlace.OfRow(row) is { } place && !IsSaved(place) && (mayBeUnlisted || IsListed(place)))
            {
                TrySave(row);
            }
        }

        return Losses();
    }

    private void ReadNames()
    {
        List<(long Id, SeriesName Name)> copies = [];
        foreach (var record in pages.Table(SeriesRoot).Concat(pages.Index(SeriesIndexRoot)))
        {
            if (record?.Values is [null, string machine, string motion])
            {
                copies.Add((record.RowId, new(machine, motion)));
            }
            else if (record?.Values is [string listedMachine, string listedMotion, long id])
            {
                copies.Add((id, new(listedMachine, listedMotion)));
            }
        }

        foreach (var series in copies.GroupBy(copy => copy.Id, copy => copy.Name))
        {
            var votes = series.CountBy(name => name);
            _names[series.Key] = votes.MaxBy(vote => (vote.Value, _allNames.Contains(vote.Key))).Key;
        }

        _allNames.UnionWith(copies.Select(copy => copy.Name));
    }

    private bool IsListed(ChunkPlace place) => _index.ById[place.Span.Id].Contains(place);

    private bool IsSaved(ChunkPlace place) => _savedKeys.Contains(place.Key) || _savedIds.Contains(place.Span.Id);

    private void NoteBad(PageRecord row)
    {
        if (ChunkPlace.OfRow(row) is { } place)
        {
            _badRows.Add(place);
        }
        else
        {
            _lacksRows = true;
        }
    }

    private bool TrySave(PageRecord row)
    {
        if (row.Values is not [.., byte[] data])
        {
            return false;
        }

        ChunkSpan span;
        try
        {
            _samples.Clear();
            span = _chunk.Decode(data, row.RowId, _samples);
        }
        catch (InvalidDataException)
        {
            return false;
        }

        var claims = _index.ById[row.RowId].Append(ChunkPlace.OfRow(row)).OfType<ChunkPlace>().ToList();
        var place = claims.Find(claim => claim.Span == span);
        var name = place is null ? null : _names.GetValueOrDefault(place.Series);
        if (SealedChunk.HasChecksum(data) && (name is null || !SealedChunk.Matches(data, name, span)))
        {
            name = _allNames.FirstOrDefault(other => SealedChunk.Matches(data, other, span));
        }

        if (name is null)
        {
            return false;
        }

        _writer.Write(target.FindSeries(name) ?? target.AddSeries(name), CollectionsMarshal.AsSpan(_samples));
        _savedIds.Add(row.RowId);
        if (place is not null)
        {
            _savedKeys.Add(place.Key);
            _names.TryAdd(place.Series, name);
        }

        return true;
    }

    private List<LostSpan> Losses()
    {
        var listed = _index.Entries.FindAll(entry => !IsSaved(entry));
        var listedIds = listed.Select(entry => entry.Span.Id).ToHashSet();
        var lost = listed.Concat(_badRows.Where(row => !listedIds.Contains(row.Span.Id))).DistinctBy(one => one.Key);
        List<LostSpan> losses = [];
        var hasNameless = false;
        foreach (var series in lost.OrderBy(place => place.Key).GroupBy(place => place.Series, place => place.Span))
        {
            if (_names.TryGetValue(series.Key, out var name))
            {
                losses.AddRange(JoinNeighbours(name, series));
            }
            else
            {
                hasNameless = true;
            }
        }

        if (_lacksRows && _index.Holes.Count > 0)
        {
            losses.AddRange(_index.Holes.SelectMany(hole => Between(hole.Before, hole.After)));
            hasNameless |= _names.Count == 0;
        }

        var nameless = hasNameless ? known.Except(_names.Values) : [];
        losses.AddRange(nameless.Select(name => new LostSpan(name, 0, MotionSeries.EndOfTime, 0)));
        return losses;
    }

    private List<LostSpan> JoinNeighbours(SeriesName name, IEnumerable<ChunkSpan> spans)
    {
        var series = target.FindSeries(name);
        List<LostSpan> joined = [];
        foreach (var span in spans)
        {
            var savedUntil = series is null ? -1 : target.Before(series, span.First).FirstOrDefault().Last;
            if (joined is [.., var last] && savedUntil < last.From)
            {
                joined[^1] = last with { To = span.Last, Samples = last.Samples + span.Count };
            }
            else
            {
                joined.Add(new(name, span.First, span.Last, span.Count));
            }
        }

        return joined;
    }

    // With rows and entries both gone, any chunk that sorts between the two may be lost.
    private IEnumerable<LostSpan> Between(ChunkPlace? before, ChunkPlace? after) =>
        _names
            .Where(series => series.Key >= (before?.Series ?? 0) && series.Key <= (after?.Series ?? long.MaxValue))
            .Select(series => new LostSpan(
                series.Value,
                series.Key == before?.Series ? before.Span.Last + 1 : 0,
                series.Key == after?.Series ? after.Span.First - 1 : MotionSeries.EndOfTime,
                Samples: 0
            ));
}
