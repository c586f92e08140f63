using System.Text.Json;
using System.Text.Json.Serialization;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;

namespace CraneMonitor.Host.Api;

/// <summary>Reads a request's body strictly, since a misspelt or missing field would otherwise pass for zero use.</summary>
internal static class JsonBody
{
    private const int UsualMostBytes = 64 * 1024;

    private static readonly JsonSerializerOptions Options = ContractJson.Apply(
        new JsonSerializerOptions
        {
            UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
            RespectRequiredConstructorParameters = true,
            RespectNullableAnnotations = true,
            AllowDuplicateProperties = false,
            Converters = { new ZonedTime() },
        }
    );

    /// <param name="shape">Says what a right body looks like.</param>
    /// <remarks>No body is the same as <c>{}</c>.</remarks>
    public static async Task<T> ReadAsync<T>(HttpRequest request, string shape, int mostBytes = UsualMostBytes)
    {
        var buffer = new byte[mostBytes + 1];
        var length = await request.Body.ReadAtLeastAsync(
            buffer,
            buffer.Length,
            throwOnEndOfStream: false,
            request.HttpContext.RequestAborted
        );
        try
        {
            using var body =
                length == 0 ? new MemoryStream([.. "{}"u8])
                : length <= mostBytes ? new MemoryStream(buffer, 0, length)
                : throw new InputException($"The body is larger than {mostBytes >> 10} KiB.");
            return await JsonSerializer.DeserializeAsync<T>(body, Options)
                ?? throw new InputException($"The body is null. {shape}");
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            throw new InputException($"The body cannot be read: {JsonComplaint.Of(error)} {shape}", error);
        }
    }

    private sealed class ZonedTime : JsonConverter<DateTimeOffset>
    {
        public override DateTimeOffset Read(
            ref Utf8JsonReader reader,
            Type typeToConvert,
            JsonSerializerOptions options
        ) =>
            reader.TryGetDateTime(out var time) && time.Kind != DateTimeKind.Unspecified
                ? reader.GetDateTimeOffset()
                : throw new JsonException("A time needs its offset, as in 2026-03-01T14:30:00+01:00.");

        public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value);
    }
}
