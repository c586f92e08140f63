namespace CraneMonitor.Life.Explaining;

/// <summary>Where an input came from.</summary>
public enum Origin
{
    Stated,

    /// <summary>Written in the machine file, but marked there as an assumption.</summary>
    Assumed,

    /// <summary>Left out of the machine file.</summary>
    Default,
}

/// <summary>A value from the machine file, as it was written there.</summary>
public sealed record Input(string Key, string Value, Origin Origin, string Meaning);

/// <summary>One line of a calculation.</summary>
/// <param name="At">The section, sheave or gear that the line is about, where the part has several.</param>
public sealed record Calculation(string Symbol, string Formula, double Value, string Unit, string? At = null);

/// <summary>Enough to redo a figure with a calculator.</summary>
/// <param name="Case">The load, operating state and position that the steps are worked for.</param>
public sealed record Explanation(
    string Formula,
    string Source,
    string Case,
    IReadOnlyList<Input> Inputs,
    IReadOnlyList<Calculation> Steps
);
