using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Encryption;

namespace CraneMonitor.Alerts.Delivery;

/// <summary>Calls outside addresses. Its errors hold neither the address nor anything that the other side wrote.</summary>
internal sealed class WebChannel(TimeProvider clock) : IDisposable
{
    private readonly HttpClient _outside = NewClient(useProxy: true);
    private readonly HttpClient _local = NewClient(useProxy: false);

    public async Task PostAsync(OutboxMessage message, Recipient to, CancellationToken cancel)
    {
        var timestamp = clock.GetUtcNow().ToUnixTimeSeconds().ToString(CultureInfo.InvariantCulture);
        var signature = HMACSHA256.HashData(
            Encoding.UTF8.GetBytes(to.Secret),
            Encoding.UTF8.GetBytes($"{timestamp}.{message.Body}")
        );
        using var request = new HttpRequestMessage(HttpMethod.Post, to.Address)
        {
            Content = new StringContent(message.Body, Encoding.UTF8, "application/json"),
        };
        request.Headers.Add("CraneMonitor-Delivery", message.DeliveryId.ToString());
        request.Headers.Add("CraneMonitor-Timestamp", timestamp);
        request.Headers.Add("CraneMonitor-Signature", $"sha256={Convert.ToHexStringLower(signature)}");
        await SendAsync(request, cancel);
    }

    public async Task SendAsync(HttpRequestMessage request, CancellationToken cancel)
    {
        try
        {
            using var response = await (request.RequestUri!.IsLoopback ? _local : _outside).SendAsync(
                request,
                HttpCompletionOption.ResponseHeadersRead,
                cancel
            );
            if (!response.IsSuccessStatusCode)
            {
                throw new IOException(
                    $"It answered HTTP {(int)response.StatusCode}.{((int)response.StatusCode < 400 ? " Redirects are not followed, so give the final address." : "")}"
                );
            }
        }
        catch (HttpRequestException error)
        {
            throw new IOException($"It could not be reached: {error.HttpRequestError}.");
        }
    }

    public void Dispose()
    {
        _outside.Dispose();
        _local.Dispose();
    }

    private static HttpClient NewClient(bool useProxy) =>
        new(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseCookies = false,
                UseProxy = useProxy,
                PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            }
        );
}
