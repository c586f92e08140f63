using System.Text.Json;
using System.Text.Json.Serialization;

namespace CraneMonitor.Dashboard.Charts;

/// <summary>
/// Traces and layout as plotly.js takes them. chart.js adds the theme, and resolves colours that are written as
/// <c>var(--name)</c>.
/// </summary>
/// <param name="Summary">What the chart shows, for those who cannot see it.</param>
public sealed record Figure(IReadOnlyList<object> Data, object Layout, string Summary)
{
    // Plotly skips a point whose value is "NaN" or "Infinity".
    private static readonly JsonSerializerOptions Options = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    /// <summary>Plotly reads its labels as HTML, so users' text goes through here. Keep it out of templates, which also read <c>%{…}</c>.</summary>
    public static string Text(string text) =>
        text.Replace("&", "&amp;", StringComparison.Ordinal)
            .Replace("<", "&lt;", StringComparison.Ordinal)
            .Replace(">", "&gt;", StringComparison.Ordinal);

    public string ToJson() => JsonSerializer.Serialize(new { data = Data, layout = Layout }, Options);
}
