using CraneMonitor.Dashboard.Widgets;

namespace CraneMonitor.Dashboard.Operations;

/// <summary>A card of the system page, which says what came of its last action.</summary>
public abstract class ActionCard : DashboardComponent
{
    protected string? Outcome { get; private set; }

    protected string? Problem { get; private set; }

    protected async Task RunAsync(Func<Task<string>> action)
    {
        (Outcome, Problem) = (null, null);
        Problem = await Refusals.OfAsync(async () => Outcome = await action());
    }
}
