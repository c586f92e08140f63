using System.Text.Json;

namespace CraneMonitor.Host.Api;

/// <summary>Says what is wrong with a body by its fields, where the serializer names .NET types.</summary>
internal static class JsonComplaint
{
    /// <remarks>The serializer tells its faults apart only by their text. Any other is passed on as it is.</remarks>
    public static string Of(Exception error)
    {
        var message = error.Message;
        if (Between(message, "was missing required properties including: ", ".") is { } missing)
        {
            return $"It lacks {missing}.";
        }

        if (Between(message, "The JSON property ", " could not be mapped") is { } unknown)
        {
            return $"The field {unknown} does not belong there.";
        }

        if (Between(message, "Read unrecognized type discriminator id ", ". Path: ") is { } kind)
        {
            return $"There is no kind {kind}.";
        }

        if (message.Contains("must specify a type discriminator", StringComparison.Ordinal))
        {
            return "It lacks 'kind'.";
        }

        if (error is not JsonException { Path: { } path })
        {
            return message;
        }

        if (message.Contains(" null values.", StringComparison.Ordinal))
        {
            return $"The value at {path} cannot be null.";
        }

        var isWrongValue = message.StartsWith("The JSON value could not be converted", StringComparison.Ordinal);
        return isWrongValue ? $"The value at {path} is not one that it takes." : message;
    }

    private static string? Between(string text, string before, string after)
    {
        var found = text.IndexOf(before, StringComparison.Ordinal);
        var start = found + before.Length;
        var end = text.LastIndexOf(after, StringComparison.Ordinal);
        return found >= 0 && end > start ? text[start..end] : null;
    }
}
