using CraneMonitor.Dashboard.Live;
using Microsoft.AspNetCore.Components;

namespace CraneMonitor.Dashboard.Fleet;

/// <summary>A page that shows the fleet through the filter in its address.</summary>
public abstract class FleetPageBase : LiveComponent<FleetSnapshot>
{
    protected FleetFilter Filter => new(Search, Site, Hall, StatusName);

    [SupplyParameterFromQuery(Name = "q")]
    private string? Search { get; set; }

    [SupplyParameterFromQuery]
    private string? Site { get; set; }

    [SupplyParameterFromQuery]
    private string? Hall { get; set; }

    [SupplyParameterFromQuery(Name = "status")]
    private string? StatusName { get; set; }

    [Inject]
    private FleetService Service { get; set; } = null!;

    protected override async Task<FleetSnapshot?> ReadAsync() => await Service.ReadAsync();
}
