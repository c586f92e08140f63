namespace CraneMonitor.Life;

/// <summary>Remedies for a mistyped name.</summary>
public static class Spelling
{
    private const int LongestCompared = 64;

    /// <summary>"Did you mean 'x'?" where a known name is near, and otherwise the list of them.</summary>
    public static string Suggest(string typed, IEnumerable<string> known)
    {
        var names = known.ToList();
        var lower = typed[..Math.Min(typed.Length, LongestCompared)].ToLowerInvariant();
        var nearest = names
            .Select(name => (Name: name, Edits: Edits(lower, name.ToLowerInvariant())))
            .Where(candidate =>
                candidate.Edits <= Math.Max(1, lower.Length / 3) && (candidate.Edits == 0 || lower.Length > 2)
            )
            .OrderBy(candidate => candidate.Edits)
            .Select(candidate => candidate.Name)
            .FirstOrDefault();
        return nearest is not null ? $"Did you mean '{nearest}'?"
            : names.Count == 0 ? "There is none to choose from."
            : $"Use one of: {string.Join(", ", names)}.";
    }

    // Optimal string alignment distance: two swapped letters are one slip.
    private static int Edits(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                edits[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1,
                            edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
