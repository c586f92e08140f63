using Microsoft.JSInterop;

namespace CraneMonitor.Dashboard.Shell;

internal static class Browser
{
    /// <summary>Runs a call into the browser, which may close its tab at any moment.</summary>
    public static async Task WhileThereAsync(Func<Task> call)
    {
        try
        {
            await call();
        }
        catch (Exception error) when (error is JSDisconnectedException or OperationCanceledException)
        {
            // Nobody is left to see the result.
        }
    }
}
