namespace CraneMonitor.Dashboard.Operations;

/// <summary>Why files in the machines folder are not in force, as of its last reading.</summary>
public sealed class WrongFiles
{
    public IReadOnlyList<string> Problems { get; set; } = [];
}
