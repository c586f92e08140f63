using System.Runtime.CompilerServices;
using CraneMonitor.Life.Mechanics;

namespace CraneMonitor.Life.Signals;

/// <summary>Gathers steps for the parts that depend on the same motions, so that they can work through many at once.</summary>
internal sealed class StepBlock
{
    public const int Capacity = 256;

    private readonly StepColumns[] _columns;
    private readonly int[] _motions;
    private readonly Action<StepBlock>[] _readers;

    public StepBlock(int motionsOfMachine, int[] motions, Action<StepBlock>[] readers)
    {
        (_columns, _motions, _readers) = (new StepColumns[motionsOfMachine], motions, readers);
        Array.ForEach(motions, motion => _columns[motion] = new StepColumns());
    }

    /// <summary>Lanes past it, up to the next whole set, are steps that do nothing.</summary>
    public int Count { get; private set; }

    /// <summary>Only the block's own motions have columns.</summary>
    public StepColumns this[int motion] => _columns[motion];

    /// <summary>Ends the row that each motion's step has been put into.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NextRow()
    {
        if (++Count == Capacity)
        {
            Flush();
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Flush()
    {
        if (Count == 0)
        {
            return;
        }

        foreach (var motion in _motions)
        {
            _columns[motion].Close(Count);
        }

        foreach (var read in _readers)
        {
            read(this);
        }

        Count = 0;
    }
}

/// <summary>One motion's steps in a block, with a column for each field of <see cref="Step"/>.</summary>
internal sealed class StepColumns
{
    public Column<long> Start;
    public Column<long> End;
    public Column<long> Flags;
    public Column<double> Load;
    public Column<double> From;
    public Column<double> To;
    public Column<double> Blind;
    public Column<double> Run;
    public Column<double> Speed;
    public Column<double> Share;

    /// <summary>Worked out by <see cref="Close"/>, once for all parts.</summary>
    public Column<double> Distance;

    private StepFlags _inAny;
    private StepFlags _inAll;

    /// <summary>The highest load in the block that was not assumed.</summary>
    public double HighestLoad { get; private set; }

    /// <summary>The greatest change of position in one step.</summary>
    public double LongestWay { get; private set; }

    public Step this[int row] =>
        new()
        {
            Start = Start[row],
            End = End[row],
            Flags = (StepFlags)Flags[row],
            Load = Load[row],
            From = From[row],
            To = To[row],
            Blind = Blind[row],
            Run = Run[row],
            Speed = Speed[row],
            Share = Share[row],
        };

    public bool AnyHas(StepFlags anyOf) => (_inAny & anyOf) != 0;

    public bool AllHave(StepFlags flag) => (_inAll & flag) != 0;

    public bool Has(int row, StepFlags anyOf) => (Flags[row] & (long)anyOf) != 0;

    /// <summary>A mask of a lane's worth of steps from <paramref name="row"/> on that have any of the flags.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Where(int row, StepFlags anyOf) => Lanes.Has(Flags, row, (long)anyOf);

    /// <summary>The positions at a share of the steps' way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes PositionAt(int row, Lanes along) =>
        Lanes.Load(From, row) + (Lanes.Load(To, row) - Lanes.Load(From, row)) * along;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(int row, in Step step)
    {
        Start[row] = step.Start;
        End[row] = step.End;
        Flags[row] = (long)step.Flags;
        Load[row] = step.Load;
        From[row] = step.From;
        To[row] = step.To;
        Blind[row] = step.Blind;
        Run[row] = step.Run;
        Speed[row] = step.Speed;
        Share[row] = step.Share;
    }

    public void Close(int count)
    {
        for (var row = count; row % Lanes.Count != 0; row++)
        {
            Put(row, new Step { Flags = StepFlags.Located });
        }

        Lanes highest = 0,
            longest = 0;
        for (var row = 0; row < count; row += Lanes.Count)
        {
            var way = Lanes.Abs(Lanes.Load(To, row) - Lanes.Load(From, row));
            (way + Lanes.Load(Blind, row)).Store(Distance, row);
            longest = Lanes.Max(longest, way);
            highest = Lanes.Max(highest, Lanes.Load(Load, row) & !Where(row, StepFlags.LoadAssumed));
        }

        var (inAny, inAll) = (0L, -1L);
        foreach (var flags in Flags[..count])
        {
            (inAny, inAll) = (inAny | flags, inAll & flags);
        }

        (_inAny, _inAll, HighestLoad, LongestWay) = (
            (StepFlags)inAny,
            (StepFlags)inAll,
            highest.Greatest(),
            longest.Greatest()
        );
    }
}

/// <summary>Lies within its owner, so that a step is put into all the columns with one check of the row.</summary>
[InlineArray(StepBlock.Capacity + Padding)]
internal struct Column<T>
{
    // Columns a power of two apart would compete for the same few places in the processor's cache.
    private const int Padding = 8;

    private T _first;
}
