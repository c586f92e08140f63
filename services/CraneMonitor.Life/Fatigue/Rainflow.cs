using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CraneMonitor.Life.Pass;

namespace CraneMonitor.Life.Fatigue;

/// <summary>Takes the cycles that <see cref="Rainflow"/> closes.</summary>
internal interface ICycleSink
{
    /// <summary>A cycle between two turning points: 1 for a whole one, 0.5 for a half.</summary>
    void Add(double from, double to, double count);
}

/// <summary>
/// Exact, streaming rainflow counting. It uses the four-point rule, which with its open half cycles gives the counts of
/// ASTM E1049. A signal can be fed in any pieces; plateaus and missing values (NaN) change nothing.
/// </summary>
/// <param name="gate">A reversal smaller than this is not a reversal. It takes nothing off a larger one.</param>
internal sealed class Rainflow(double gate = 0) : ICarried
{
    private const int Stretch = 64;

    // The turning points whose cycles are still open.
    private double[] _open = new double[2 * Stretch];
    private int _count;

    // The furthest value since the last turning point, and the way to it. Before the first reversal: the highest, and the lowest.
    private double _extreme = double.NaN;
    private double _lowest;
    private double _direction;

    public void Add<TSink>(ReadOnlySpan<double> values, ref TSink sink)
        where TSink : struct, ICycleSink
    {
        var at = 0;
        while (at < values.Length && (_direction == 0 || at == 0))
        {
            Add(values[at++], ref sink);
        }

        // A value between its neighbours cannot be a turning point, so only the others are looked at one by one.
        for (; at + Stretch < values.Length; at += Stretch)
        {
            Follow(values.Slice(at, Stretch), Candidates(values.Slice(at - 1, Stretch + 2)), ref sink);
        }

        if (at < values.Length)
        {
            Follow(values[at..], ulong.MaxValue >> (Stretch - (values.Length - at)), ref sink);
        }
    }

    public void Add<TSink>(double value, ref TSink sink)
        where TSink : struct, ICycleSink
    {
        if (_direction != 0)
        {
            Follow([value], 1, ref sink);
        }
        else if (!double.IsNaN(value))
        {
            (_extreme, _lowest) = double.IsNaN(_extreme) ? (value, value) : (Math.Max(_extreme, value), Math.Min(_lowest, value));
            if (_extreme > _lowest && _extreme - _lowest >= gate)
            {
                (_open[_count++], _direction) = value == _extreme ? (_lowest, 1) : (_extreme, -1);
                _extreme = value;
            }
        }
    }

    /// <summary>Gives the cycles that would be counted if the signal ended here. They stay open.</summary>
    public void AddOpenCycles<TSink>(ref TSink sink)
        where TSink : struct, ICycleSink
    {
        if (_direction == 0)
        {
            return;
        }

        double[] points = [.. _open.AsSpan(0, _count), 0];
        var count = Push(points, _count, _extreme, ref sink);
        for (var index = 1; index < count; index++)
        {
            sink.Add(points[index - 1], points[index], 0.5);
        }
    }

    public void Carry(StateCodec state)
    {
        var open = _open[.._count];
        state.Carry(ref open);
        (_open, _count) = ([.. open, .. new double[2 * Stretch]], open.Length);
        state.Carry(ref _extreme);
        state.Carry(ref _lowest);
        state.Carry(ref _direction);
    }

    // A bit for each inner value that neither lies strictly between its neighbours nor repeats the one before.
    private static ulong Candidates(ReadOnlySpan<double> values)
    {
        ulong passed = 0;
        for (var at = 0; at < Stretch; at += Vector512<double>.Count)
        {
            var (before, value, after) = (Vector512.Create(values[at..]), Vector512.Create(values[(at + 1)..]), Vector512.Create(values[(at + 2)..]));
            var passes = (Vector512.LessThan(before, value) & Vector512.LessThan(value, after))
                | (Vector512.GreaterThan(before, value) & Vector512.GreaterThan(value, after))
                | Vector512.Equals(before, value);
            passed |= passes.ExtractMostSignificantBits() << at;
        }

        return ~passed;
    }

    // Adds a turning point, and closes each inner range that lies within the two around it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Push<TSink>(double[] open, int count, double point, ref TSink sink)
        where TSink : struct, ICycleSink
    {
        while (count >= 3)
        {
            var (a, b, c) = (open[count - 3], open[count - 2], open[count - 1]);
            if (Math.Abs(b - c) > double.MinNative(Math.Abs(a - b), Math.Abs(c - point)))
            {
                break;
            }

            sink.Add(b, c, 1);
            count -= 2;
        }

        open[count] = point;
        return count + 1;
    }

    private void Follow<TSink>(ReadOnlySpan<double> values, ulong candidates, ref TSink sink)
        where TSink : struct, ICycleSink
    {
        if (_count + Stretch > _open.Length)
        {
            Array.Resize(ref _open, 2 * _open.Length);
        }

        var (open, count, extreme, direction, smallest) = (_open, _count, _extreme, _direction, Math.Max(gate, double.Epsilon));
        for (; candidates != 0; candidates &= candidates - 1)
        {
            var value = values[BitOperations.TrailingZeroCount(candidates)];
            var back = (extreme - value) * direction;
            if (back >= smallest)
            {
                count = Push(open, count, extreme, ref sink);
                (extreme, direction) = (value, -direction);
            }
            else
            {
                extreme = direction * double.MaxNative(direction * extreme, double.IsNaN(value) ? direction * extreme : direction * value);
            }
        }

        (_count, _extreme, _direction) = (count, extreme, direction);
    }
}
