using MudBlazor;

namespace CraneMonitor.Dashboard.Shell;

/// <summary>Type and shape for MudBlazor. The colours are in theme.css, so that light or dark is settled before the first paint.</summary>
internal static class Theme
{
    public static MudTheme Mud { get; } =
        new()
        {
            LayoutProperties = new() { DefaultBorderRadius = "8px" },
            Typography = new()
            {
                Default = new DefaultTypography
                {
                    FontFamily = ["Inter", "Segoe UI", "system-ui", "Roboto", "Arial", "sans-serif"],
                    LetterSpacing = "normal",
                    LineHeight = "1.45",
                },
                Body1 = new Body1Typography { FontSize = ".875rem", LetterSpacing = "normal" },
                Subtitle1 = new Subtitle1Typography { FontSize = ".875rem", LetterSpacing = "normal" },
                Button = new ButtonTypography
                {
                    TextTransform = "none",
                    FontWeight = "600",
                    LetterSpacing = "normal",
                },
            },
        };
}
