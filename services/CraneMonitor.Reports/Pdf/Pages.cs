using MigraDocCore.DocumentObjectModel;
using MigraDocCore.DocumentObjectModel.Tables;
using MigraDocCore.Rendering;
using PdfSharpCore.Drawing;

namespace CraneMonitor.Reports.Pdf;

internal enum Tone
{
    Plain,
    Muted,
    Warning,
    Alarm,
}

/// <summary>A table cell or a line that stands out. Its words say the same as its colour.</summary>
internal sealed record Marked(string Text, Tone Tone);

/// <summary>Lays out A4 pages. Sizes are in points.</summary>
internal sealed class Pages
{
    public const double Width = 495;

    private const int LongestText = 1200;
    private static readonly Color Ink = new(0x1B, 0x26, 0x33);
    private static readonly Color Rule = new(0xCF, 0xD6, 0xDE);

    private readonly Document _document = new();
    private readonly Dictionary<DocumentObject, Action<XGraphics, XRect>> _charts = new(
        ReferenceEqualityComparer.Instance
    );
    private Section _section = null!;

    static Pages() => PdfSharpCore.Fonts.GlobalFontSettings.FontResolver = new EmbeddedFonts();

    public Pages(string title)
    {
        (_document.Info.Title, _document.Info.Author) = (Clean(title, 200), "CraneMonitor");
        var font = _document.Styles[StyleNames.Normal].Font;
        (font.Name, font.Size, font.Color) = (EmbeddedFonts.Family, 8.5, Ink);
    }

    public static string Clip(string text, int most) => text.Length <= most ? text : text[..(most - 1)] + "…";

    /// <summary>Begins a page, and sets the running head and foot from there on.</summary>
    public void Begin(string head, string foot, bool simulated)
    {
        _section = _document.AddSection();
        var setup = _section.PageSetup;
        (
            setup.PageFormat,
            setup.LeftMargin,
            setup.RightMargin,
            setup.TopMargin,
            setup.BottomMargin,
            setup.HeaderDistance,
            setup.FooterDistance
        ) = (PageFormat.A4, 50, 50, 58, 56, 28, 26);
        Margin(_section.Headers.Primary, head)
            .AddFormattedText(
                simulated ? "SIMULATED: not a real machine" : "CraneMonitor",
                new Font { Bold = true, Color = ColorOf(simulated ? Tone.Alarm : Tone.Muted) }
            );
        var numbers = Margin(_section.Footers.Primary, foot);
        numbers.AddText("Page ");
        numbers.AddPageField();
        numbers.AddText(" of ");
        numbers.AddNumPagesField();
    }

    public void NewPage() => _section.AddPageBreak();

    public void Title(string text)
    {
        var format = Line(Clip(text, 90), 18, 0, 3).Format;
        (format.Font.Bold, format.OutlineLevel) = (true, OutlineLevel.Level1);
    }

    public void Heading(string text)
    {
        var format = Line(text, 11.5, 13, 4).Format;
        (format.Font.Bold, format.KeepWithNext, format.OutlineLevel) = (true, true, OutlineLevel.Level2);
    }

    public void Caption(string text)
    {
        var format = Line(text, 8.5, 7, 3).Format;
        (format.Font.Bold, format.KeepWithNext) = (true, true);
    }

    public void Text(string text, Tone tone = Tone.Plain, double size = 8.5) =>
        Line(text, size, 2, 2).Format.Font.Color = ColorOf(tone);

    /// <summary>A line that stays on the page of what follows it.</summary>
    public void Lead(string text) => Line(text, 8, 1, 1).Format.KeepWithNext = true;

    public void Note(string text) => Text(text, Tone.Muted, 7.5);

    public void Callout(Marked line)
    {
        var format = Line(line.Text, 9.5, 3, 0).Format;
        (format.Font.Bold, format.Font.Color, format.LeftIndent) = (line.Tone is Tone.Alarm, ColorOf(line.Tone), 9);
        (format.Borders.Left.Width, format.Borders.Left.Color, format.Borders.DistanceFromLeft) = (
            3,
            ColorOf(line.Tone),
            6
        );
    }

    /// <param name="columns">Widths are in proportion. A title that begins with '&gt;' holds numbers.</param>
    public void Table((string Title, double Width)[] columns, IEnumerable<object[]> rows, double padding = 2.2)
    {
        var table = _section.AddTable();
        (
            table.Format.Font.Size,
            table.TopPadding,
            table.BottomPadding,
            table.LeftPadding,
            table.RightPadding,
            table.Rows.LeftIndent
        ) = (7.8, padding, padding, 3, 3, 0);
        foreach (var (title, width) in columns)
        {
            table.AddColumn(Width * width / columns.Sum(column => column.Width)).Format.Alignment = title.StartsWith(
                '>'
            )
                ? ParagraphAlignment.Right
                : ParagraphAlignment.Left;
        }

        if (columns.Any(column => column.Title != ""))
        {
            var head = Add([
                .. columns.Select(column => column.Title.StartsWith('>') ? column.Title[1..] : column.Title),
            ]);
            (
                head.HeadingFormat,
                head.Format.Font.Bold,
                head.Format.Font.Size,
                head.Shading.Color,
                head.VerticalAlignment
            ) = (true, true, 7.2, new Color(0xEE, 0xF2, 0xF6), VerticalAlignment.Bottom);
        }

        rows.ToList().ForEach(row => Add(row));

        Row Add(object[] cells)
        {
            var row = table.AddRow();
            (row.Borders.Bottom.Width, row.Borders.Bottom.Color) = (0.4, Rule);
            foreach (var (index, cell) in cells.Index())
            {
                var marked = cell as Marked ?? new((string)cell, Tone.Plain);
                row.Cells[index]
                    .AddParagraph(Clean(marked.Text, (int)(table.Columns[index].Width.Point / 4)))
                    .Format.Font.Color = ColorOf(marked.Tone);
            }

            return row;
        }
    }

    /// <summary>Keeps room for a drawing, which is made once the pages are laid out.</summary>
    public void Chart(double height, Action<XGraphics, XRect> draw)
    {
        var room = _section.AddParagraph();
        (room.Format.LineSpacingRule, room.Format.LineSpacing, room.Format.SpaceAfter) = (
            LineSpacingRule.Exactly,
            height,
            3
        );
        room.AddText("\u00A0");
        _charts[room] = draw;
    }

    public void Save(Stream output)
    {
        var renderer = new PdfDocumentRenderer(unicode: true) { Document = _document };
        renderer.RenderDocument();
        for (var page = 0; page < renderer.PdfDocument.PageCount; page++)
        {
            using var canvas = XGraphics.FromPdfPage(renderer.PdfDocument.Pages[page]);
            foreach (var placed in renderer.DocumentRenderer.GetRenderInfoFromPage(page + 1) ?? [])
            {
                var area = placed.LayoutInfo.ContentArea;
                _charts
                    .GetValueOrDefault(placed.DocumentObject)
                    ?.Invoke(canvas, new XRect(area.X.Point, area.Y.Point, Width, area.Height.Point));
            }
        }

        renderer.PdfDocument.Save(output, closeStream: false);
    }

    private static Color ColorOf(Tone tone) =>
        tone switch
        {
            Tone.Muted => new(0x58, 0x65, 0x74),
            Tone.Warning => new(0x9A, 0x5B, 0x00),
            Tone.Alarm => new(0xB3, 0x26, 0x1E),
            _ => Ink,
        };

    // Accents are composed, since the renderer places no marks. A word that is wider than its column is cut, or it would run over the next.
    private static string Clean(string text, int longestWord)
    {
        // Inter has no minus-or-plus sign.
        var plain = string.Concat(
                Clip(text, LongestText)
                    .Replace("∓", "−/+", StringComparison.Ordinal)
                    .Select(c =>
                        char.IsControl(c) ? ' '
                        : char.IsSurrogate(c) || c >= '\uFFFE' ? '?'
                        : c
                    )
            )
            .Normalize();
        return string.Join(
                ' ',
                plain.Split(' ').SelectMany(word => word.Chunk(longestWord)).Select(word => new string(word))
            )
            .Replace(" %", "\u00A0%", StringComparison.Ordinal);
    }

    private static Paragraph Margin(HeaderFooter margin, string left)
    {
        var line = margin.AddParagraph(Clean(left, 100));
        (line.Format.Font.Size, line.Format.Font.Color) = (7, ColorOf(Tone.Muted));
        line.Format.TabStops.ClearAll();
        line.Format.AddTabStop(Width, TabAlignment.Right);
        line.AddTab();
        return line;
    }

    private Paragraph Line(string text, double size, double before, double after)
    {
        var line = _section.AddParagraph(Clean(text, (int)(Width / size / 0.65)));
        (line.Format.Font.Size, line.Format.SpaceBefore, line.Format.SpaceAfter) = (size, before, after);
        return line;
    }
}
