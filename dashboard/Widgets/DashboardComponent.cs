using CraneMonitor.Dashboard.Formatting;
using Microsoft.AspNetCore.Components;

namespace CraneMonitor.Dashboard.Widgets;

/// <summary>A component that shows times or quantities. It renders again when the browser chooses other units.</summary>
public abstract class DashboardComponent : ComponentBase
{
    [CascadingParameter]
    protected Formats Show { get; set; } = null!;
}
