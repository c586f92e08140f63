using CraneMonitor.Ingest.Presets;
using CraneMonitor.Life;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Quantities;
using CraneMonitor.Life.Telemetry;

namespace CraneMonitor.Ingest.Mappings;

/// <summary>Ties one tag to a signal of a motion, and says how its value becomes that signal's.</summary>
public sealed class TagRule
{
    internal static readonly Form Form = new(
        "tag",
        "Each tag to take. One tag can stand several times, as for the bits of a status word.",
        Key.Text("tag", "Its name, as the gateway sends it.").Required(),
        Key.Text("to", "The motion and the signal, as in hoist.load_kg.").Required(),
        Key.Text("machine", "In place of the mapping's."),
        Key.Texts("where", "Labels that it must have, as in crane=7."),
        Key.Text("unit", "The unit of the value, after any scale and offset. The signal's own unless given."),
        Key.Number("scale", "Multiplies the reading.").Or("1").Signed(),
        Key.Number("offset", "Is then added.").Or("0").Signed(),
        Key.Number("at_4ma", "The reading is a current in mA: the value at 4 mA.").Signed(),
        Key.Number("at_20ma", "The value at 20 mA.").Signed(),
        Key.Count("bit", "A switch is this bit of a status word, from 0.").Between("0", "52"),
        Key.Flag("invert", "A switch reads the other way, as a brake-released contact does."),
        Key.Texts("true_when", "The readings that mean true, for a switch that sends words or states."),
        Key.Texts("null_values", "The readings that mean no reading.")
    );

    // NAMUR NE 43: outside these a current loop signals a fault.
    private const double LowestMilliamps = 3.6;
    private const double HighestMilliamps = 21;

    // What the pass takes as an impossible reading, so that a sensor that stays bad counts at its worst and not at its last value.
    private const double NoReading = -999.25;

    private static readonly string[] OwnUnits = ["kg", "kN", "m", "m/s"];
    private static readonly Dictionary<string, bool> Words = new(StringComparer.OrdinalIgnoreCase)
    {
        ["on"] = true,
        ["off"] = false,
        ["yes"] = true,
        ["no"] = false,
    };

    private readonly int _signal;
    private readonly double _scale = 1;
    private readonly double _offset;
    private readonly double _unit = 1;
    private readonly bool _isCurrent;
    private readonly int? _bit;
    private readonly bool _invert;
    private readonly object?[] _trueWhen = [];
    private readonly object?[] _nullValues;

    internal TagRule(Section section, string? machine)
    {
        (Tag, Where, _nullValues) = (
            section.Text("tag"),
            section.Texts("where"),
            [.. section.Texts("null_values").Select(JsonParts.Value)]
        );
        Machine = section.OptionalText("machine")
            ?? machine
            ?? throw section.Error(
                "Nothing says which machine this tag belongs to. Give 'machine' here, or at the top."
            );
        var to = section.Text("to");
        var dot = to.LastIndexOf('.');
        (Motion, Signal) =
            dot > 0
                ? (to[..dot], to[(dot + 1)..])
                : throw section.Error("to", "Write the motion, a dot and the signal, as in hoist.load_kg.");
        _signal = SignalNames.All.ToList().IndexOf(Signal) is >= 0 and var index
            ? index
            : throw section.Error("to", $"'{Signal}' is not a signal. {Spelling.Suggest(Signal, SignalNames.All)}");
        if (IsSwitch)
        {
            section.Refuse("on a signal that is true or false", "unit", "scale", "offset", "at_4ma", "at_20ma");
            section.AtMostOneOf("bit", "true_when");
            (_bit, _invert, _trueWhen) = (
                (int?)section.OptionalNumber("bit"),
                section.Flag("invert") == true,
                [.. section.Texts("true_when").Select(JsonParts.Value)]
            );
            return;
        }

        section.Refuse("on a number. To turn its sign, give a negative scale", "bit", "invert", "true_when");
        _isCurrent = section.Has("at_4ma") || section.Has("at_20ma");
        section.Refuse("beside at_4ma and at_20ma", _isCurrent ? ["scale", "offset"] : []);
        _scale = _isCurrent ? (section.Number("at_20ma") - section.Number("at_4ma")) / 16 : section.Number("scale");
        _offset = _isCurrent ? section.Number("at_4ma") - 4 * _scale : section.Number("offset");
        var own = Units.Find(OwnUnits[_signal])!;
        _unit =
            section.OptionalText("unit") is not { } symbol ? 1
            : Units.Find(symbol) is { } unit && unit.Dimension == own.Dimension ? unit.InSi / own.InSi
            : throw section.Error(
                "unit",
                $"'{symbol}' is not a unit of {Units.NameOf(own.Dimension)}. {Spelling.Suggest(symbol, Units.Of(own.Dimension).Select(known => known.Symbol))}"
            );
        if (_scale == 0)
        {
            throw section.Error(
                _isCurrent ? "at_20ma" : "scale",
                "Every reading would give the same value. Check the numbers."
            );
        }
    }

    public string Tag { get; }

    /// <summary>It may hold {1}, {2} and so on for the topic's + levels, and {name} for a label.</summary>
    public string Machine { get; }

    public string Motion { get; }

    public string Signal { get; }

    public IReadOnlyList<string> Where { get; }

    public bool IsSwitch => _signal >= OwnUnits.Length;

    /// <summary>In the signal's unit, or 1 and 0 for a switch. Null for a bad value, and NaN for one that cannot be this signal at all.</summary>
    public double? Convert(object? value)
    {
        if (value is null || _nullValues.Any(marker => Same(marker, value)))
        {
            return null;
        }

        if (!IsSwitch)
        {
            return value is not double number ? double.NaN
                : _isCurrent && number is < LowestMilliamps or >= HighestMilliamps ? null
                : (number * _scale + _offset) * _unit is var converted && double.IsFinite(converted) ? converted
                : null;
        }

        bool? truth =
            _trueWhen.Length > 0
                ? _trueWhen.Any(state => Same(state, value))
                : (value, _bit) switch
                {
                    (double word, { } bit) => word == Math.Floor(word) ? ((long)word >> bit & 1) != 0 : null,
                    (bool state, null) => state,
                    (0.0 or 1.0, null) => value is 1.0,
                    (string text, null) when Words.TryGetValue(text, out var state) => state,
                    _ => null,
                };
        return truth is null ? double.NaN
            : truth != _invert ? 1
            : 0;
    }

    /// <summary>A bad switch is left out, and only shows that the gateway is alive.</summary>
    internal Sample ToSample(long time, double? value)
    {
        var (number, state) = (
            value ?? NoReading,
            value is null ? Switch.NotSent
            : value == 1 ? Switch.On
            : Switch.Off
        );
        return _signal switch
        {
            0 => new(time, LoadKg: number),
            1 => new(time, ForceKn: number),
            2 => new(time, PositionM: number),
            3 => new(time, SpeedMps: number),
            4 => new(time, BrakeClosed: state),
            5 => new(time, Estop: state),
            _ => new(time, Powered: state),
        };
    }

    private static bool Same(object? a, object b) =>
        a is string text ? text.Equals(b as string, StringComparison.OrdinalIgnoreCase) : Equals(a, b);
}
