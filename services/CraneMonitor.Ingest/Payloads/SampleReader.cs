using System.Globalization;
using System.Text;
using System.Text.Json;
using CraneMonitor.Life;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;
using static System.FormattableString;

namespace CraneMonitor.Ingest.Payloads;

/// <summary>Reads one JSON object. A wrong signal is reported and left out, while the signals beside it are kept.</summary>
/// <param name="place">The object's place in its array, from 1; 0 if it stands alone.</param>
internal struct SampleReader(Reading reading, long arrivedAt, int place)
{
    private static readonly string[] Names =
    [
        "ts",
        "load_kg",
        "force_kn",
        "position_m",
        "speed_mps",
        "brake_closed",
        "estop",
        "powered",
    ];
    private static readonly byte[][] Utf8Names = [.. Names.Select(Encoding.UTF8.GetBytes)];

    private Sample _sample = new(arrivedAt);
    private int _seen;
    private bool _hasTime,
        _hasWrongTime,
        _hasWrongSignal,
        _hasUnknownField;

    public void Read(ref Utf8JsonReader json)
    {
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var field = FieldOf(ref json);
            if (field < 0)
            {
                _hasUnknownField = true;
                reading.UnknownField ??= Text(ref json);
            }

            json.Read();
            if (field >= 0 && json.TokenType != JsonTokenType.Null)
            {
                ReadField(ref json, field);
            }

            SkipValue(ref json);
        }

        reading.Objects++;
        if (IsUsable())
        {
            reading.Samples.Add(_sample);
        }
        else if (_hasTime && !_hasWrongTime && PayloadLimits.IsPossibleTime(_sample.Time, arrivedAt))
        {
            reading.Refusals.AddAt(_sample.Time);
        }
        else
        {
            reading.Refusals.Add(reading.Samples.Count);
        }
    }

    public readonly void Report(string reason, QuarantineCause cause = QuarantineCause.Unreadable) =>
        reading.Problem ??= new(cause, place == 0 ? reason : Invariant($"Sample {place}: {reason}"));

    public static string Explain(string unknownField) =>
        $"{Problem.Quote(unknownField)} is not a signal. {Spelling.Suggest(unknownField, Names)}";

    public static void SkipValue(ref Utf8JsonReader json)
    {
        var depth = json.CurrentDepth;
        for (
            var inside = json.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray;
            inside;
            inside = json.Read() && json.CurrentDepth > depth
        )
        {
            if (
                json.CurrentDepth >= PayloadLimits.Nesting
                && json.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray
            )
            {
                throw new JsonException();
            }
        }
    }

    private static int FieldOf(ref Utf8JsonReader json)
    {
        var field = Utf8Names.Length - 1;
        while (
            field >= 0
            && !(
                (json.ValueIsEscaped || json.ValueSpan.Length == Utf8Names[field].Length)
                && json.ValueTextEquals(Utf8Names[field])
            )
        )
        {
            field--;
        }

        return field;
    }

    private static string Text(ref Utf8JsonReader json) =>
        Encoding.UTF8.GetString(json.ValueSpan[..Math.Min(json.ValueSpan.Length, 256)]);

    private void ReadField(ref Utf8JsonReader json, int field)
    {
        // Many gateways fill in a text template, so a value in quotes counts as the value. Some escape the + of an offset.
        ReadOnlySpan<byte> text = json.ValueIsEscaped ? Encoding.UTF8.GetBytes(json.GetString()!) : json.ValueSpan;
        var before = _sample;
        var expected = field switch
        {
            0 => ReadTime(text) ? null : "an ISO 8601 time or a number since 1970",
            <= 4 => ReadNumber(text, field) ? null : "a number",
            _ => ReadSwitch(text, field) ? null : "true, false, 1 or 0",
        };
        var contradicts = (_seen & (1 << field)) != 0 && _sample != before;
        _seen |= 1 << field;
        if (expected is null && !contradicts)
        {
            return;
        }

        _sample = before;
        _hasWrongTime |= field == 0;
        _hasWrongSignal |= field != 0;
        if (reading.Problem is null)
        {
            Report(
                contradicts
                    ? $"{Names[field]} is given twice, with different values."
                    : $"{Names[field]} must be {expected}, but is {Problem.Quote(Text(ref json))}."
            );
        }
    }

    private bool ReadTime(ReadOnlySpan<byte> text)
    {
        if (!Timestamps.TryReadEpoch(text, out var time))
        {
            if (!Timestamps.TryReadIso(text, out time, out var hasOffset))
            {
                return false;
            }

            reading.HasTimeWithoutOffset |= !hasOffset;
        }

        (_sample, _hasTime) = (_sample with { Time = time }, true);
        return true;
    }

    private bool ReadNumber(ReadOnlySpan<byte> text, int field)
    {
        if (
            !Logs.NumberText.TryPlain(text, '.', out var value)
            && !(
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
                && double.IsFinite(value)
            )
        )
        {
            return false;
        }

        _sample = field switch
        {
            1 => _sample with { LoadKg = value },
            2 => _sample with { ForceKn = value },
            3 => _sample with { PositionM = value },
            _ => _sample with { SpeedMps = value },
        };
        return true;
    }

    private bool ReadSwitch(ReadOnlySpan<byte> text, int field)
    {
        var value =
            Ascii.EqualsIgnoreCase(text, "true"u8) ? Switch.On
            : Ascii.EqualsIgnoreCase(text, "false"u8) ? Switch.Off
            : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && number is 0 or 1
                ? (number == 1 ? Switch.On : Switch.Off)
            : Switch.NotSent;
        _sample = field switch
        {
            5 => _sample with { BrakeClosed = value },
            6 => _sample with { Estop = value },
            _ => _sample with { Powered = value },
        };
        return value != Switch.NotSent;
    }

    private readonly bool IsUsable()
    {
        // A gateway whose every signal is wrong or mistyped must not look alive and well.
        var hasSignal = _sample != new Sample(_sample.Time);
        if (_hasWrongTime || (!hasSignal && _hasWrongSignal))
        {
            return false;
        }

        var isLacking = (!hasSignal && _hasUnknownField) || (!_hasTime && (place > 0 || !hasSignal));
        var isImpossible = !PayloadLimits.IsPossibleTime(_sample.Time, arrivedAt);
        if (isLacking && reading.Problem is null)
        {
            Report(
                !hasSignal && _hasUnknownField ? $"There is no known signal. {Explain(reading.UnknownField!)}"
                : place > 0 ? "There is no ts. Each sample in an array needs one."
                : "There is no ts and no signal. A heartbeat is an object with ts alone."
            );
        }
        else if (isImpossible && reading.Problem is null)
        {
            var when =
                _sample.Time < PayloadLimits.EarliestTime
                    ? "before the year 2000"
                    : "more than a day after the message arrived";
            Report($"ts is {when}. Set the gateway's clock.", QuarantineCause.ImpossibleClock);
        }

        return !isLacking && !isImpossible;
    }
}
