using CraneMonitor.Access;
using CraneMonitor.Access.Web;
using CraneMonitor.Dashboard.Widgets;
using Microsoft.AspNetCore.Components;
using MudBlazor;

namespace CraneMonitor.Dashboard.Admin;

/// <summary>A list that an admin changes.</summary>
[Requires(Permission.Administer)]
public abstract class AdminPage<T> : DashboardComponent
{
    protected IReadOnlyList<T> Items { get; private set; } = [];

    protected string? Problem { get; private set; }

    /// <summary>What the last change gave, shown this once.</summary>
    protected (string Label, string Value)? Secret { get; set; }

    [Inject]
    private IDialogService Dialogs { get; set; } = null!;

    protected abstract Task<List<T>> LoadAsync();

    protected override async Task OnParametersSetAsync() => Items = await LoadAsync();

    protected string When(DateTimeOffset? time) => time is { } known ? Show.Time(known) : "Never";

    protected async Task ChangeAsync(Func<Task> change)
    {
        Secret = null;
        Problem = await Refusals.OfAsync(change);
        Items = await LoadAsync();
    }

    protected async Task ConfirmAsync(string verb, string name, string consequence, Func<Task> change)
    {
        if (
            await Dialogs.ShowMessageBoxAsync($"{verb} {name}?", consequence, yesText: verb, cancelText: "Cancel")
            == true
        )
        {
            await ChangeAsync(change);
        }
    }
}
