using CraneMonitor.Access;
using CraneMonitor.Dashboard.Formatting;
using Microsoft.AspNetCore.Components;

namespace CraneMonitor.Dashboard.Widgets;

/// <summary>A component that shows times or quantities. It renders again when the browser chooses other units.</summary>
public abstract class DashboardComponent : ComponentBase
{
    [CascadingParameter]
    protected Formats Show { get; set; } = null!;

    /// <summary>Who is signed in. Pass it to services, which check it; use <c>Can</c> only to hide what they would refuse.</summary>
    [CascadingParameter]
    protected Actor Actor { get; set; } = Actor.Nobody;
}
