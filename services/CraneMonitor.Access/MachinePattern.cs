using System.IO.Enumeration;
using CraneMonitor.Life;

namespace CraneMonitor.Access;

/// <summary>Machine ids separated by commas, in which <c>*</c> stands for any text. Case counts, as it does in topics.</summary>
public sealed class MachinePattern
{
    private const int MaxLength = 20_000;

    private readonly string[] _globs;

    public MachinePattern(string text)
    {
        _globs = text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        if (
            _globs.Length == 0
            || text.Length > MaxLength
            || text.Any(c => char.IsControl(c) || c is '/' or '\\' or '+' or '#' or '?')
        )
        {
            throw new InputException(
                $"Give the machines as ids separated by commas, with * for any text, as in 'hall-2-*,crane-7'. Use at most {MaxLength} characters, and none of / \\ + # ?."
            );
        }
    }

    public bool MatchesAll => _globs.Contains("*");

    /// <summary>The ids that are written out in full.</summary>
    public IEnumerable<string> Named => _globs.Where(glob => !glob.Contains('*', StringComparison.Ordinal));

    public bool Matches(string machine) =>
        _globs.Any(glob => FileSystemName.MatchesSimpleExpression(glob, machine, ignoreCase: false));

    public override string ToString() => string.Join(',', _globs);
}
