using CraneMonitor.Dashboard.Widgets;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life;
using CraneMonitor.Life.Components;
using Microsoft.AspNetCore.Components;
using MudBlazor;

namespace CraneMonitor.Dashboard.Maintenance;

/// <summary>A dialog about a machine, or about one of its parts.</summary>
public abstract class WorkForm : DashboardComponent
{
    [Parameter]
    public MachineView View { get; set; } = null!;

    /// <summary>Null for the whole machine.</summary>
    [Parameter]
    public Component? Part { get; set; }

    /// <summary>The doubt that it is opened to settle, if any.</summary>
    [Parameter]
    public MotionDoubt? Doubted { get; set; }

    internal static DialogOptions Options { get; } =
        new()
        {
            MaxWidth = MaxWidth.Small,
            FullWidth = true,
            BackdropClick = false,
            CloseOnEscapeKey = true,
        };

    internal static Task<IDialogReference> OpenAsync<T>(
        IDialogService dialogs,
        string title,
        MachineView view,
        Component? part,
        params (string Name, object? Value)[] more
    )
        where T : WorkForm
    {
        var parameters = new DialogParameters { [nameof(View)] = view, [nameof(Part)] = part };
        Array.ForEach(more, one => parameters.Add(one.Name, one.Value));
        return dialogs.ShowAsync<T>(title, parameters, Options);
    }

    protected static T Given<T>(T? value, string what)
        where T : struct => value ?? throw new InputException($"Give {what}.");

    protected static string? Trimmed(string? text) => string.IsNullOrWhiteSpace(text) ? null : text.Trim();
}
