using System.Numerics;
using System.Runtime.CompilerServices;
using CraneMonitor.Life.Mechanics;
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
        while (at < values.Length)
        {
            var length = Math.Min(Stretch, values.Length - at);
            Follow(values.Slice(at, length), Candidates(values[(at - 1)..], length), ref sink);
            at += length;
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
            (_extreme, _lowest) = double.IsNaN(_extreme)
                ? (value, value)
                : (Math.Max(_extreme, value), Math.Min(_lowest, value));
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
        (_open, _count) = (
            open.Length + Stretch > _open.Length ? new double[open.Length + 2 * Stretch] : _open,
            open.Length
        );
        open.CopyTo(_open, 0);
        state.Carry(ref _extreme);
        state.Carry(ref _lowest);
        state.Carry(ref _direction);
    }

    // A bit for each of so many values after the first. It is clear where one is seen to lie strictly between its neighbours, or to repeat the one before.
    private static ulong Candidates(ReadOnlySpan<double> values, int length)
    {
        ulong passed = 0;
        for (var at = 0; at < length && at + Lanes.Count + 2 <= values.Length; at += Lanes.Count)
        {
            var (before, value, after) = (
                Lanes.Load(values, at),
                Lanes.Load(values, at + 1),
                Lanes.Load(values, at + 2)
            );
            passed |= (((value - before) * (after - value) > 0) | Lanes.Equal(before, value)).Bits << at;
        }

        return ~passed & (ulong.MaxValue >> (Stretch - length));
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

        // The furthest is the extreme turned so that the way leads up. Following it then waits for one instruction only.
        var (open, count, extreme, direction, smallest) = (
            _open,
            _count,
            _extreme,
            _direction,
            Math.Max(gate, double.Epsilon)
        );
        for (var furthest = extreme * direction; candidates != 0; candidates &= candidates - 1)
        {
            var value = values[BitOperations.TrailingZeroCount(candidates)];
            if (furthest - value * direction >= smallest)
            {
                count = Push(open, count, extreme, ref sink);
                (extreme, direction) = (value, -direction);
                furthest = value * direction;
            }
            else if (!double.IsNaN(value))
            {
                furthest = double.MaxNative(furthest, value * direction);
                extreme = furthest * direction;
            }
        }

        (_count, _extreme, _direction) = (count, extreme, direction);
    }
}
