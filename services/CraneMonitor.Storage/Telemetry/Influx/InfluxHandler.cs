using System.Net.Http.Headers;
using System.Text;

namespace CraneMonitor.Storage.Telemetry.Influx;

/// <summary>Signs each request in, and sends InfluxDB.Client's writes to the endpoint that 1.x has for them.</summary>
internal sealed class InfluxHandler(Uri server, string database, string? token)
    : DelegatingHandler(new SocketsHttpHandler { UseProxy = !server.IsLoopback, PooledConnectionLifetime = TimeSpan.FromMinutes(5), ConnectTimeout = TimeSpan.FromSeconds(10) })
{
    public bool IsVersion1 { get; set; }

    protected override Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        if (IsVersion1 && request.RequestUri!.AbsolutePath.EndsWith("/api/v2/write", StringComparison.Ordinal))
        {
            request.RequestUri = new Uri(server, $"write?precision=ms&db={Uri.EscapeDataString(database)}");
        }

        if (!string.IsNullOrEmpty(token))
        {
            request.Headers.Authorization = token.Contains(':')
                ? new AuthenticationHeaderValue("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(token)))
                : new AuthenticationHeaderValue("Token", token.Trim());
        }

        return base.SendAsync(request, cancellationToken);
    }
}
