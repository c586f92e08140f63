using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Logs;

/// <summary>Turns a row into a sample for each motion that it speaks of.</summary>
internal sealed class RowParser(
    LogTable table,
    Layout layout,
    IReadOnlyList<string> motions,
    TimeReader times,
    NumberReader numbers
)
{
    private const int Signals = 7;

    private readonly string[] _motions = [.. motions];
    private readonly int _width = table.Headings.Count;
    private readonly int _namedWidth = table.Headings.Last(heading => heading.Text.Length > 0).Column + 1;

    // For each motion its signals, with a switch as 0 or 1, and NaN for what was not sent.
    private readonly double[] _values = new double[motions.Count * Signals];
    private readonly bool[] _present = new bool[motions.Count];
    private readonly MotionSample[] _samples = new MotionSample[motions.Count];
    private readonly bool[] _columnsWithValue = new bool[table.Headings.Count];
    private int _count;
    private int _widest;

    /// <summary>The samples of the row that was last parsed without a problem.</summary>
    public ReadOnlySpan<MotionSample> Samples => _samples.AsSpan(0, _count);

    /// <summary>Whether more characters at the end of the row could have cured its problem.</summary>
    public bool MayBeCut { get; private set; }

    /// <summary>Whether the row's time was read.</summary>
    public bool HasTime { get; private set; }

    /// <summary>The signals' columns that have had no value so far.</summary>
    public IEnumerable<SignalColumn> EmptyColumns =>
        layout.Signals.Where(column => !_columnsWithValue[column.Heading.Column]);

    /// <returns>The problem, or null.</returns>
    public string? Parse(RowSource row)
    {
        var problem = times.Read(row, out var time);
        HasTime = problem is null;

        // A separator at the end of every row is harmless. On one row alone, it means that the cells have slipped.
        if (_widest == 0 && HasTime)
        {
            _widest = row.IsEmptyFrom(_width) ? Math.Max(row.Count, _width) : _width;
        }

        if (row.Count < _namedWidth || (HasTime && (row.Count > _widest || !row.IsEmptyFrom(_width))))
        {
            return WrongWidth(row.Count);
        }

        if (problem is not null)
        {
            MayBeCut = (layout.Time.Clock ?? layout.Time.Main).Column == row.Count - 1;
            return problem;
        }

        _values.AsSpan().Fill(double.NaN);
        _present.AsSpan().Clear();
        var named = -1;
        if ((problem = ReadMotion(row, ref named) ?? ReadSignals(row, named)) is not null)
        {
            return problem;
        }

        _count = 0;
        for (var motion = 0; motion < _present.Length; motion++)
        {
            if (_present[motion])
            {
                var v = _values.AsSpan(motion * Signals, Signals);
                _samples[_count++] = new MotionSample(
                    motion,
                    new Sample(time, v[0], v[1], v[2], v[3], AsSwitch(v[4]), AsSwitch(v[5]), AsSwitch(v[6]))
                );
            }
        }

        return null;
    }

    private static Switch AsSwitch(double value) =>
        value switch
        {
            1 => Switch.On,
            0 => Switch.Off,
            _ => Switch.NotSent,
        };

    private string? ReadMotion(RowSource row, ref int named)
    {
        if (layout.Motion is null)
        {
            // With one motion, a row of empty cells is its heartbeat, as it would be with a motion column.
            _present[0] = _motions.Length == 1;
            return null;
        }

        var cell = row[layout.Motion.Column];
        for (named = 0; named < _motions.Length; named++)
        {
            if (
                cell.SequenceEqual(_motions[named])
                || cell.Equals(_motions[named], StringComparison.OrdinalIgnoreCase)
                || (cell.IsEmpty && _motions.Length == 1)
            )
            {
                _present[named] = true;
                return null;
            }
        }

        return ReadOddMotion(cell.ToString(), layout.Motion.Column == row.Count - 1, out named);
    }

    private string? ReadOddMotion(string name, bool isLast, out int named)
    {
        named = ColumnMap.FindMotion(name, motions) ?? -1;
        if (named >= 0)
        {
            _present[named] = true;
            return null;
        }

        MayBeCut =
            isLast && Array.Exists(_motions, motion => motion.StartsWith(name, StringComparison.OrdinalIgnoreCase));
        return name.Length == 0
            ? $"column {layout.Motion} is empty"
            : $"the machine has no motion {Shown.Quote(name)}. {Spelling.Suggest(name, motions)}";
    }

    private string? ReadSignals(RowSource row, int named)
    {
        foreach (var column in layout.Signals)
        {
            var motion = column.Motion ?? named;
            var cell = row[column.Heading.Column];
            if (cell.IsEmpty || (column.OwnRowsOnly && motion != named))
            {
                continue;
            }

            if (
                !(
                    column.Signal.Unit is null
                        ? TrySwitch(cell, column, out var value)
                        : TryNumber(row, cell, column, out value)
                )
            )
            {
                return WrongValue(cell.ToString(), column, column.Heading.Column == row.Count - 1, value);
            }

            if (!double.IsNaN(value))
            {
                _values[(motion * Signals) + column.Signal.Index] = value;
                _present[motion] = _columnsWithValue[column.Heading.Column] = true;
            }
        }

        return null;
    }

    private string WrongWidth(int cells)
    {
        MayBeCut = cells < _namedWidth;
        return $"the row has {Shown.Count(cells)} {(cells == 1 ? "cell" : "cells")}, but the header has {Shown.Count(_width)}";
    }

    private string WrongValue(string cell, SignalColumn column, bool isLast, double value)
    {
        var isSwitch = column.Signal.Unit is null;
        MayBeCut =
            isLast
            && (
                isSwitch ? SwitchText.IsBeginning(cell) : NumberText.IsNumber(cell + "0") && !NumberText.IsNumber(cell)
            );
        return $"{Shown.Quote(cell)} in column {column.Heading} {(isSwitch ? "is not true, false, 1 or 0" : double.IsFinite(value) ? numbers.Explain(cell) : "is not a finite number")}";
    }

    private static bool TrySwitch(ReadOnlySpan<char> cell, SignalColumn column, out double value)
    {
        var read = SwitchText.TryParse(cell, out var state);
        value =
            state == Switch.NotSent ? double.NaN
            : state == Switch.On != column.Inverted ? 1
            : 0;
        return read;
    }

    private bool TryNumber(RowSource row, ReadOnlySpan<char> cell, SignalColumn column, out double value)
    {
        // A cell may repeat its column's unit, as in "475 kg".
        if (
            numbers.TryRead(row, column.Heading.Column, cell, out value)
            || (
                cell.EndsWith(column.Unit, StringComparison.Ordinal)
                && numbers.TryRead(row, column.Heading.Column, cell[..^column.Unit!.Length].TrimEnd(), out value)
            )
        )
        {
            value = NullMarkers.Contains(value) ? value : (value * column.Scale) + column.Offset;
            return double.IsFinite(value);
        }

        var blank = NumberText.MeansNotSent(cell);
        value = blank ? double.NaN : value;
        return blank;
    }
}
