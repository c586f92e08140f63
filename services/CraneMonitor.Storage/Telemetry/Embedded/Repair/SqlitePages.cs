using System.Buffers.Binary;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace CraneMonitor.Storage.Telemetry.Embedded.Repair;

/// <summary>A table's row or an index's entry. Each value is a long, a string, bytes or null.</summary>
/// <param name="RowId">0 in an index.</param>
internal sealed record PageRecord(long Page, long RowId, object?[] Values);

/// <summary>
/// Reads records straight from the pages of a SQLite file, by its documented file format. SQLite itself stops at the
/// first bad page, and cannot reach the sound ones below it. In every sequence, null stands for a part that is lost.
/// </summary>
internal sealed class SqlitePages(SafeFileHandle file)
{
    /// <summary>SQLite's default, which the store has never changed.</summary>
    public const int PageSize = 4096;

    private const byte IndexInterior = 2;
    private const byte TableInterior = 5;
    private const byte IndexLeaf = 10;
    private const byte TableLeaf = 13;
    private const int FirstFreePageAt = 32;
    private const int DeepestTree = 20;
    private const int LongestRecord = 1 << 20;

    // How much of a record stays on its own page.
    private const int MostLocalInTable = PageSize - 35;
    private const int MostLocalInIndex = ((PageSize - 12) * 64 / 255) - 23;
    private const int LeastLocal = ((PageSize - 12) * 32 / 255) - 23;

    private static readonly int[] IntegerLengths = [0, 1, 2, 3, 4, 6, 8];

    private readonly long _count = RandomAccess.GetLength(file) / PageSize;

    public IEnumerable<PageRecord?> Table(long root) => Walk(root, TableInterior, TableLeaf, [], 0);

    /// <summary>In the order of the keys.</summary>
    public IEnumerable<PageRecord?> Index(long root) => Walk(root, IndexInterior, IndexLeaf, [], 0);

    /// <summary>The rows on every page that looks like a table's, whether or not a tree still leads to it.</summary>
    public IEnumerable<PageRecord> LooseRows(HashSet<long> exceptPages)
    {
        for (long page = 2; page <= _count; page++)
        {
            if (!exceptPages.Contains(page) && Read(page) is [TableLeaf, ..])
            {
                foreach (var row in Table(page).OfType<PageRecord>())
                {
                    yield return row;
                }
            }
        }
    }

    /// <summary>As far as their list can be read. They may still hold rows that were deleted.</summary>
    public HashSet<long> FreePages()
    {
        HashSet<long> free = [];
        var trunk = Read(1) is { } header ? PageNumber(header, FirstFreePageAt) : 0;
        while (Read(trunk) is { } list && free.Add(trunk))
        {
            var count = Math.Min(PageNumber(list, 4), (PageSize / 4) - 2);
            for (var index = 0; index < count; index++)
            {
                free.Add(PageNumber(list, 8 + (4 * index)));
            }

            trunk = PageNumber(list, 0);
        }

        return free;
    }

    private IEnumerable<PageRecord?> Walk(long number, byte interior, byte leaf, HashSet<long> seen, int depth)
    {
        var page = depth < DeepestTree && seen.Add(number) ? Read(number) : null;
        if (page is null || (page[0] != interior && page[0] != leaf))
        {
            yield return null;
            yield break;
        }

        var isLeaf = page[0] == leaf;
        var pointers = isLeaf ? 8 : 12;
        var cells = Math.Min(Offset(page, 3), (PageSize - pointers) / 2);
        for (var index = 0; index < cells; index++)
        {
            var cell = Offset(page, pointers + (2 * index));
            if (cell < pointers || cell > PageSize - 4)
            {
                yield return null;
                continue;
            }

            foreach (var below in isLeaf ? [] : Walk(PageNumber(page, cell), interior, leaf, seen, depth + 1))
            {
                yield return below;
            }

            if (page[0] != TableInterior)
            {
                yield return TryRecord(number, page, isLeaf ? cell : cell + 4);
            }
        }

        foreach (var below in isLeaf ? [] : Walk(PageNumber(page, 8), interior, leaf, seen, depth + 1))
        {
            yield return below;
        }
    }

    private PageRecord? TryRecord(long number, byte[] page, int at)
    {
        try
        {
            var length = VarInt(page, ref at);
            var rowId = page[0] == TableLeaf ? VarInt(page, ref at) : 0;
            return length is > 0 and <= LongestRecord
                ? new(number, rowId, Values(Payload(page, at, (int)length)))
                : null;
        }
        catch (Exception error) when (error is ArgumentException or IndexOutOfRangeException or OverflowException)
        {
            // A damaged length or offset leads outside the page or the record.
            return null;
        }
    }

    // What a broken chain of overflow pages does not give stays zero, so that the row's first columns can be read.
    private byte[] Payload(byte[] page, int at, int length)
    {
        const int perOverflowPage = PageSize - 4;
        var mostLocal = page[0] == TableLeaf ? MostLocalInTable : MostLocalInIndex;
        var local = length;
        if (length > mostLocal)
        {
            var fitted = LeastLocal + ((length - LeastLocal) % perOverflowPage);
            local = fitted <= mostLocal ? fitted : LeastLocal;
        }

        var payload = new byte[length];
        page.AsSpan(at, local).CopyTo(payload);
        var next = local < length ? PageNumber(page, at + local) : 0;
        for (var done = local; done < length && Read(next) is { } overflow; done += perOverflowPage)
        {
            overflow.AsSpan(4, Math.Min(perOverflowPage, length - done)).CopyTo(payload.AsSpan(done));
            next = PageNumber(overflow, 0);
        }

        return payload;
    }

    private static object?[] Values(byte[] payload)
    {
        var at = 0;
        var headerEnd = checked((int)VarInt(payload, ref at));
        var body = headerEnd;
        List<object?> values = [];
        while (at < headerEnd)
        {
            var type = checked((int)VarInt(payload, ref at));
            var length = type >= 12 ? (type - 12) / 2 : IntegerLengths.ElementAtOrDefault(type);
            values.Add(Value(type, payload.AsSpan(body, length)));
            body += length;
        }

        return [.. values];
    }

    private static object? Value(int type, ReadOnlySpan<byte> bytes) =>
        type switch
        {
            >= 1 and <= 6 => (long)new System.Numerics.BigInteger(bytes, isUnsigned: false, isBigEndian: true),
            8 => 0L,
            9 => 1L,
            >= 12 when type % 2 == 0 => bytes.ToArray(),
            >= 13 => Encoding.UTF8.GetString(bytes),
            _ => null,
        };

    private static long VarInt(byte[] bytes, ref int at)
    {
        long value = 0;
        for (var index = 0; index < 8; index++)
        {
            var next = bytes[at++];
            value = (value << 7) | (next & 0x7FL);
            if (next < 0x80)
            {
                return value;
            }
        }

        return (value << 8) | bytes[at++];
    }

    private static int Offset(byte[] page, int at) => BinaryPrimitives.ReadUInt16BigEndian(page.AsSpan(at));

    private static long PageNumber(byte[] page, int at) => BinaryPrimitives.ReadUInt32BigEndian(page.AsSpan(at));

    private byte[]? Read(long number)
    {
        if (number < 1 || number > _count)
        {
            return null;
        }

        var page = new byte[PageSize];
        RandomAccess.Read(file, page, (number - 1) * PageSize);
        return page;
    }
}
