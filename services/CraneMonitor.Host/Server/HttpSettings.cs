using System.Net;
using CraneMonitor.Life;

namespace CraneMonitor.Host.Server;

/// <summary>The section <c>Http</c>.</summary>
internal sealed class HttpSettings
{
    public string Bind { get; set; } = "127.0.0.1";

    /// <summary>0 picks a free one.</summary>
    public int Port { get; set; } = 5080;

    public IPEndPoint EndPoint() => new(
        Bind == "localhost" ? IPAddress.Loopback : IPAddress.TryParse(Bind, out var address) ? address
            : throw new InputException($"Http:Bind '{Bind}' is not an IP address. Give one such as 127.0.0.1, or 0.0.0.0 for all."),
        Port is >= 0 and <= IPEndPoint.MaxPort ? Port : throw new InputException($"Http:Port cannot be {Port}. Give a port from 0 to 65535."));
}
