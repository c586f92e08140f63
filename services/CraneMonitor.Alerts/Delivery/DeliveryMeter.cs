using System.Diagnostics.Metrics;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage.Alerts;

namespace CraneMonitor.Alerts.Delivery;

internal sealed class DeliveryMeter
{
    private readonly Counter<long> _attempts;

    public DeliveryMeter(IMeterFactory meters)
    {
        _attempts = meters
            .Create("CraneMonitor.Alerts")
            .CreateCounter<long>(
                "cranemonitor.deliveries",
                description: "Attempts to send a mail or a webhook, by their outcome."
            );

        // Prometheus sees no increase in a series that begins at 1.
        foreach (var channel in Enum.GetValues<DeliveryChannel>())
        {
            Array.ForEach(Enum.GetValues<DeliveryState>(), state => Count(channel, state, 0));
        }
    }

    /// <param name="state">The message's, after the attempt.</param>
    public void Count(DeliveryChannel channel, DeliveryState state, int attempts = 1) =>
        _attempts.Add(
            attempts,
            new("channel", ContractJson.NameOf(channel)),
            new("outcome", state == DeliveryState.Waiting ? "retry" : ContractJson.NameOf(state))
        );
}
