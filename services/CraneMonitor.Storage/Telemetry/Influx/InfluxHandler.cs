using System.Net.Http.Headers;
using System.Text;

namespace CraneMonitor.Storage.Telemetry.Influx;

/// <summary>Signs each request in, and sends InfluxDB.Client's writes to the endpoint that 1.x has for them.</summary>
internal sealed class InfluxHandler(Uri server, string database, string? token)
    : DelegatingHandler(
        new SocketsHttpHandler
        {
            UseProxy = !server.IsLoopback,
            PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            ConnectTimeout = TimeSpan.FromSeconds(10),
        }
    )
{
    /// <summary>The server's major version, or 0 until it is known.</summary>
    public int Version { get; set; }

    protected override Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request,
        CancellationToken cancellationToken
    )
    {
        if (Version == 1 && request.RequestUri!.AbsolutePath.EndsWith("/api/v2/write", StringComparison.Ordinal))
        {
            request.RequestUri = new Uri(server, $"write?precision=ms&db={Uri.EscapeDataString(database)}");
        }

        if (!string.IsNullOrEmpty(token))
        {
            // Only 3 wants a token for a ping, and its own endpoints are documented with Bearer alone.
            request.Headers.Authorization = token.Contains(':')
                ? new AuthenticationHeaderValue("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(token)))
                : new AuthenticationHeaderValue(Version is 1 or 2 ? "Token" : "Bearer", token.Trim());
        }

        return base.SendAsync(request, cancellationToken);
    }
}
