using System.Text;
using System.Text.Unicode;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Life.MachineFiles;

/// <summary>Reads a machine's YAML definition. Every error names the file, the line and a remedy.</summary>
public static class MachineFile
{
    public const int MaxBytes = 1 << 20;

    /// <exception cref="InputException">The definition is wrong.</exception>
    public static Machine Parse(string id, string yaml, string fileName) =>
        new(id, TopSection(id, yaml, fileName, Machine.Form));

    /// <summary>For any YAML file that is named by its id, and is read by a form.</summary>
    internal static Section TopSection(string id, string yaml, string fileName, Form form)
    {
        if (!ValueReader.IsId(id))
        {
            throw InputException.At(
                fileName,
                1,
                $"'{id}' cannot be a {form.Name}'s id. Name the file with up to 64 letters, digits, '-', '_' and '.'."
            );
        }

        var root = Root(yaml, fileName);
        return new Section(root, root.Line, form, fileName);
    }

    internal static Node Root(string yaml, string fileName)
    {
        RefuseOver(yaml.Length, fileName);
        return Node.Parse(Clean(yaml), fileName);
    }

    /// <summary>Without what editors leave in a text unseen.</summary>
    internal static string Clean(string yaml) =>
        yaml.TrimStart('\uFEFF').TrimEnd('\u001A', '\0').Replace('\u00A0', ' ');

    internal static Machine Read(string id, Node root, string fileName) =>
        new(id, new Section(root, root.Line, Machine.Form, fileName));

    /// <summary>The text of a file in UTF-8, UTF-16 or UTF-32, or in a Windows code page where it does not matter which.</summary>
    public static string Decode(byte[] bytes, string fileName)
    {
        RefuseOver(bytes.Length, fileName);
        var encoding = bytes switch
        {
            [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] => Encoding.UTF8,
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
        };
        using var reader = new StreamReader(new MemoryStream(bytes), encoding, detectEncodingFromByteOrderMarks: true);
        var text = reader.ReadToEnd();
        return encoding == Encoding.Latin1 ? FromCodePage(text, fileName) : text;
    }

    private static string FromCodePage(string text, string fileName)
    {
        var lines = text.Split('\n');
        for (var index = 0; index < lines.Length; index++)
        {
            if (lines[index].Split('#')[0].Any(c => c > 127 && !"°²³·×\u00A0".Contains(c)))
            {
                throw InputException.At(
                    fileName,
                    index + 1,
                    "The file is not UTF-8, and the letters on this line differ from one code page to the next. Save it as UTF-8."
                );
            }
        }

        // What is left stands in comments, where YAML still forbids the control range.
        return string.Concat(text.Select(c => c is >= '\u0080' and < '\u00A0' ? '?' : c));
    }

    private static void RefuseOver(int size, string fileName)
    {
        if (size > MaxBytes)
        {
            throw InputException.At(
                fileName,
                1,
                "The file is over 1 MiB, far more than a machine needs. Check that it is the right file."
            );
        }
    }
}
