using System.Collections.Concurrent;
using System.Collections.Specialized;
using System.Net;
using System.Text.Json;

namespace CraneMonitor.Testing;

public sealed record WebCall(string Method, string Path, NameValueCollection Headers, string Body)
{
    public JsonElement Json => JsonElement.Parse(Body);
}

/// <summary>A real HTTP server on loopback. It never answers at <c>/hang</c>, and redirects at <c>/moved</c>.</summary>
public sealed class WebListener : IDisposable
{
    private readonly HttpListener _listener = new();

    public WebListener()
    {
        _listener.Prefixes.Add(Url);
        _listener.Start();
        _ = Task.Run(ListenAsync);
    }

    public string Url { get; } = $"http://127.0.0.1:{FreePort.Next()}/";

    public ConcurrentQueue<WebCall> Calls { get; } = [];

    public void Dispose() => _listener.Abort();

    private async Task ListenAsync()
    {
        while (_listener.IsListening)
        {
            var context = await _listener.GetContextAsync();
            using var reader = new StreamReader(context.Request.InputStream);
            var call = new WebCall(
                context.Request.HttpMethod,
                context.Request.Url.AbsolutePath,
                context.Request.Headers,
                await reader.ReadToEndAsync()
            );
            Calls.Enqueue(call);
            if (call.Path != "/hang")
            {
                (context.Response.StatusCode, context.Response.RedirectLocation) =
                    call.Path == "/moved" ? (307, Url) : (200, null);
                context.Response.Close();
            }
        }
    }
}
