namespace CraneMonitor.Life;

/// <summary>Something that a user gave is wrong. The message names the cause and the remedy, and is shown as it is.</summary>
public class InputException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>In the form that editors and build tools link to: <c>file:line: problem</c>.</summary>
    public static InputException At(string file, long line, string problem) =>
        new(FormattableString.Invariant($"{file}:{line}: {problem}"));
}
