using System.Text.Json;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Telemetry;
using static System.FormattableString;

namespace CraneMonitor.Ingest.Payloads;

/// <summary>Reads CraneMonitor's own payload: one JSON object, or an array of them. No input makes it throw.</summary>
internal static class PayloadReader
{
    // An array that jumps back more often is in no order at all.
    private const int MostLegs = 4;

    // One level more than the limit, so that passing it can be told from broken JSON.
    private static readonly JsonReaderOptions Options = new()
    {
        MaxDepth = PayloadLimits.Nesting + 1,
        AllowTrailingCommas = true,
    };

    public static Reading Read(ReadOnlySpan<byte> payload, long arrivedAt)
    {
        var reading = new Reading();
        if (payload.Length > PayloadLimits.Bytes)
        {
            reading.Problem = new(
                QuarantineCause.TooLarge,
                Invariant(
                    $"The message is over the limit of {PayloadLimits.Bytes >> 20} MiB, and only its beginning is kept. Send it again in parts."
                )
            );
            reading.Refusals.Add(place: 0);
            reading.LocateRefusals(arrivedAt);
            return reading;
        }

        // Windows tools put a byte-order mark first, and PLCs send a string's whole buffer.
        var json = new Utf8JsonReader(
            (payload.StartsWith("\uFEFF"u8) ? payload[3..] : payload).TrimEnd((byte)0),
            Options
        );
        var objects = payload.Count((byte)'{');
        var isReadToEnd = false;
        try
        {
            isReadToEnd = ReadSamples(ref json, reading, arrivedAt, objects);
        }
        catch (JsonException error)
        {
            reading.Problem ??=
                json.CurrentDepth >= PayloadLimits.Nesting
                    ? new(
                        QuarantineCause.OverLimit,
                        Invariant($"The message is nested deeper than the limit of {PayloadLimits.Nesting} levels.")
                    )
                    : new(
                        QuarantineCause.Unreadable,
                        Invariant(
                            $"The payload is not valid JSON at line {error.LineNumber + 1}, byte {error.BytePositionInLine + 1}. {Example}"
                        )
                    );
        }
        catch (InvalidOperationException)
        {
            reading.Problem ??= new(
                QuarantineCause.Unreadable,
                "The payload holds text that is not valid Unicode. Send UTF-8."
            );
        }

        if (!isReadToEnd)
        {
            reading.Refusals.Add(reading.Samples.Count, Math.Max(1, objects - reading.Objects));
        }

        reading.LocateRefusals(arrivedAt);
        reading.Legs = LegsOf(reading.Samples);
        PutInOrder(reading);
        return reading;
    }

    private static string Example =>
        """Send an object such as {"ts": 1790000000, "load_kg": 500}, or an array of them.""";

    /// <returns>False if it stopped at the limit.</returns>
    private static bool ReadSamples(ref Utf8JsonReader json, Reading reading, long arrivedAt, int objects)
    {
        json.Read();
        if (json.TokenType != JsonTokenType.StartArray)
        {
            ReadOne(ref json, reading, arrivedAt, place: 0);
        }
        else
        {
            reading.Samples.Capacity = Math.Min(objects, 4096);
            for (var place = 1; json.Read() && json.TokenType != JsonTokenType.EndArray; place++)
            {
                if (place > PayloadLimits.Samples)
                {
                    reading.Problem = new(
                        QuarantineCause.OverLimit,
                        Invariant(
                            $"The message is over the limit of {PayloadLimits.Samples:N0} samples. Send it in parts."
                        )
                    );
                    return false;
                }

                ReadOne(ref json, reading, arrivedAt, place);
            }
        }

        // Throws if anything follows.
        json.Read();
        return true;
    }

    private static void ReadOne(ref Utf8JsonReader json, Reading reading, long arrivedAt, int place)
    {
        var sample = new SampleReader(reading, arrivedAt, place);
        if (json.TokenType == JsonTokenType.StartObject)
        {
            sample.Read(ref json);
        }
        else
        {
            SampleReader.SkipValue(ref json);
            sample.Report($"A sample must be a JSON object. {Example}");
            reading.Refusals.Add(reading.Samples.Count);
        }
    }

    // A clock may be set back while a gateway gathers an array. Sorting would then mix what came before and after.
    private static List<List<Sample>>? LegsOf(List<Sample> samples)
    {
        List<int>? starts = null;
        for (var i = 1; i < samples.Count && !(starts?.Count > MostLegs); i++)
        {
            if (samples[i].Time < samples[i - 1].Time)
            {
                (starts ??= [0]).Add(i);
            }
        }

        if (starts is null || starts.Count > MostLegs)
        {
            return null;
        }

        List<List<Sample>> legs = [];
        foreach (var (start, end) in starts.Zip(starts.Skip(1).Append(samples.Count)))
        {
            var leg = new Reading();
            leg.Samples.AddRange(samples[start..end]);
            PutInOrder(leg);
            legs.Add(leg.Samples);
        }

        return legs;
    }

    public static void PutInOrder(Reading reading)
    {
        var samples = reading.Samples;
        var (rises, falls, ties) = (false, false, false);
        for (var i = 1; i < samples.Count; i++)
        {
            var step = samples[i].Time - samples[i - 1].Time;
            (rises, falls, ties) = (rises || step > 0, falls || step < 0, ties || step == 0);
        }

        if (!falls && !ties)
        {
            return;
        }

        // In an array that runs newest first, samples with one timestamp do so too.
        var ordered = (falls && !rises ? Enumerable.Reverse(samples) : samples).OrderBy(sample => sample.Time).ToList();
        var merger = new SameTimeMerger();
        samples.Clear();
        foreach (var sample in ordered)
        {
            if (merger.Push(sample, out var completed))
            {
                samples.Add(completed);
            }
        }

        merger.Flush(out var last);
        samples.Add(last);
        reading.HasCoarseClock = merger.Shifted > 0;
    }
}
