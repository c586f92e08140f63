using CraneMonitor.Alerts.Reading;
using CraneMonitor.Dashboard.Live;
using CraneMonitor.Dashboard.Widgets;
using Microsoft.AspNetCore.Components;

namespace CraneMonitor.Dashboard.Alerts;

/// <summary>Shows alerts live, and shows the user's own change at once.</summary>
public abstract class AlertComponent<T> : LiveComponent<T>
    where T : class
{
    private Guid _change;

    protected string? Problem { get; private set; }

    protected string Comment { get; set; } = "";

    [Inject]
    protected AlertReader Reader { get; set; } = null!;

    [Inject]
    private LiveFeed Shared { get; set; } = null!;

    protected Task<T?> ShareAsync(object key, Func<Task<T?>> read) =>
        Shared.ShareAsync((GetType(), key, _change), read);

    /// <summary>What was typed stays if the action is refused.</summary>
    protected async Task ActAsync(Func<Task> action)
    {
        Problem = await Refusals.OfAsync(action);
        Comment = Problem is null ? "" : Comment;
        _change = Guid.NewGuid();
        await OnParametersSetAsync();
    }
}
