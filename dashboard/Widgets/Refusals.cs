using CraneMonitor.Life;

namespace CraneMonitor.Dashboard.Widgets;

internal static class Refusals
{
    /// <summary>Runs what a user asked for, and gives why it was refused, for a <see cref="Refusal"/>. Null if it was done.</summary>
    public static async Task<string?> OfAsync(Func<Task> action)
    {
        try
        {
            await action();
            return null;
        }
        catch (InputException refusal)
        {
            return refusal.Message;
        }
    }
}
