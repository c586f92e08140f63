using System.Net;
using CraneMonitor.Access;
using CraneMonitor.Life;

namespace CraneMonitor.Host.Server;

/// <summary>The section <c>Http</c>.</summary>
internal sealed class HttpSettings : TlsSettings
{
    public string Bind { get; set; } = "127.0.0.1";

    /// <summary>0 picks a free one.</summary>
    public int Port { get; set; } = 5080;

    /// <summary>The dashboard's address as people reach it, for links.</summary>
    public string? Url { get; set; }

    /// <summary>The addresses and networks, separated by commas, whose <c>X-Forwarded-</c> headers are believed.</summary>
    public string? TrustedProxies { get; set; }

    /// <param name="port">The one in use, where <see cref="Port"/> is 0.</param>
    public Uri Address(int? port = null)
    {
        if (!string.IsNullOrEmpty(Url))
        {
            return
                Uri.TryCreate(Url, UriKind.Absolute, out var url)
                && url is { Scheme: "http" or "https", PathAndQuery: "/", Fragment: "", UserInfo: "" }
                ? url
                : throw new InputException(
                    "Http:Url is not the address of a site. Write it as https://cranes.example.com, with no path."
                );
        }

        var bound = EndPoint().Address;
        var host = bound.Equals(IPAddress.Any) || bound.Equals(IPAddress.IPv6Any) ? "localhost" : bound.ToString();
        return new UriBuilder(string.IsNullOrEmpty(Certificate) ? "http" : "https", host, port ?? Port).Uri;
    }

    public IPEndPoint EndPoint() =>
        new(
            Bind == "localhost" ? IPAddress.Loopback
                : IPAddress.TryParse(Bind, out var address) ? address
                : throw new InputException(
                    $"Http:Bind '{Bind}' is not an IP address. Give one such as 127.0.0.1, or 0.0.0.0 for all."
                ),
            Port is >= 0 and <= IPEndPoint.MaxPort
                ? Port
                : throw new InputException($"Http:Port cannot be {Port}. Give a port from 0 to 65535.")
        );

    // The parser would also take "10" or "10.1" for an address.
    public List<IPNetwork> Proxies() =>
        [
            .. (TrustedProxies ?? "")
                .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .Select(text =>
                    (text.Contains(':', StringComparison.Ordinal) || text.AsSpan().Count('.') == 3)
                    && IPNetwork.TryParse(
                        IPAddress.TryParse(text, out var address)
                            ? $"{address}/{8 * address.GetAddressBytes().Length}"
                            : text,
                        out var network
                    )
                        ? network
                        : throw new InputException(
                            $"Http:TrustedProxies: '{text}' is not an IP address or a network. Write them as in 127.0.0.1, 10.0.4.0/24."
                        )
                ),
        ];
}
