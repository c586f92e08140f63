using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.Mechanics;

namespace CraneMonitor.Life.Signals;

/// <summary>Gathers steps for the parts that depend on the same motions, so that they can work through many at once.</summary>
internal sealed class StepBlock
{
    public const int Capacity = 256;

    private readonly StepColumns[] _columns;
    private readonly int[] _motions;
    private readonly Wear[] _wears;

    public StepBlock(int motionsOfMachine, int[] motions, Wear[] wears)
    {
        (_columns, _motions, _wears) = (new StepColumns[motionsOfMachine], motions, wears);
        Array.ForEach(motions, motion => _columns[motion] = new StepColumns());
    }

    /// <summary>Lanes past it, up to the next eight, are steps that do nothing.</summary>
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

        foreach (var wear in _wears)
        {
            wear.Add(this);
        }

        Count = 0;
    }
}

/// <summary>One motion's steps in a block, with a column for each field of <see cref="Step"/>.</summary>
internal sealed class StepColumns
{
    public readonly long[] Start = new long[StepBlock.Capacity];
    public readonly long[] End = new long[StepBlock.Capacity];
    public readonly long[] Flags = new long[StepBlock.Capacity];
    public readonly double[] Load = new double[StepBlock.Capacity];
    public readonly double[] From = new double[StepBlock.Capacity];
    public readonly double[] To = new double[StepBlock.Capacity];
    public readonly double[] Blind = new double[StepBlock.Capacity];
    public readonly double[] Run = new double[StepBlock.Capacity];
    public readonly double[] Speed = new double[StepBlock.Capacity];
    public readonly double[] Share = new double[StepBlock.Capacity];

    private StepFlags _inAny;

    /// <summary>The highest load in the block that was not assumed.</summary>
    public double HighestLoad { get; private set; }

    public Step this[int row] => new()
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

    public bool Has(int row, StepFlags anyOf) => (Flags[row] & (long)anyOf) != 0;

    /// <summary>A mask of the eight steps from <paramref name="row"/> on that have any of the flags.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Where(int row, StepFlags anyOf) => Lanes.Has(Vector512.Create(Flags, row), (long)anyOf);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Distance(int row) => Lanes.Abs(Lanes.Load(To, row) - Lanes.Load(From, row)) + Lanes.Load(Blind, row);

    /// <summary>The positions at a share of the steps' way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes PositionAt(int row, Lanes along) => Lanes.Load(From, row) + (Lanes.Load(To, row) - Lanes.Load(From, row)) * along;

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
        var (inAny, highest) = (0L, 0.0);
        for (var row = 0; row < count; row++)
        {
            inAny |= Flags[row];
            highest = Load[row] > highest && !Has(row, StepFlags.LoadAssumed) ? Load[row] : highest;
        }

        (_inAny, HighestLoad) = ((StepFlags)inAny, highest);
        for (var row = count; row % Lanes.Count != 0; row++)
        {
            Put(row, new Step { Flags = StepFlags.Located });
        }
    }
}
