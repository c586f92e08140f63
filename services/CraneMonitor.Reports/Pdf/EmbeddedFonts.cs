using System.Reflection.PortableExecutable;
using PdfSharpCore.Fonts;

namespace CraneMonitor.Reports.Pdf;

/// <summary>Inter, from within this assembly, so that a dossier looks the same where the system has no fonts.</summary>
internal sealed class EmbeddedFonts : IFontResolver
{
    public const string Family = "Inter";

    private readonly Dictionary<string, byte[]> _files = Unpack();

    public string DefaultFontName => Family;

    public FontResolverInfo ResolveTypeface(string familyName, bool isBold, bool isItalic) =>
        new(isBold ? "Inter-Bold" : "Inter-Regular");

    public byte[] GetFont(string faceName) => _files[$"/Assets/{faceName}.ttf"];

    // The package's assembly is read as data. Its one resource is an index of paths, offsets and sizes, and then the files.
    private static Dictionary<string, byte[]> Unpack()
    {
        using var package = new PEReader(typeof(EmbeddedFonts).Assembly.GetManifestResourceStream("fonts")!);
        var resource = package
            .GetSectionData(package.PEHeaders.CorHeader!.ResourcesDirectory.RelativeVirtualAddress)
            .GetContent()
            .AsSpan()[sizeof(int)..]
            .ToArray();
        using var index = new BinaryReader(new MemoryStream(resource));
        var (start, _, count) = (sizeof(int) + index.ReadInt32(), index.ReadInt32(), index.ReadInt32());
        return Enumerable
            .Range(0, count)
            .ToDictionary(
                _ => index.ReadString(),
                _ => resource.AsSpan(start + index.ReadInt32(), index.ReadInt32()).ToArray()
            );
    }
}
