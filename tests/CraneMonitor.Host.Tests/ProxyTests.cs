using System.Net;
using CraneMonitor.Access.Web;
using CraneMonitor.Host.Server;
using CraneMonitor.Life;
using static CraneMonitor.Host.Tests.TestServer;

namespace CraneMonitor.Host.Tests;

public class ProxyTests
{
    [Theory]
    [InlineData(null, false)]
    [InlineData("192.0.2.1", false)]
    [InlineData("192.0.2.1, 127.0.0.0/8", true)]
    public async Task Links_cookies_and_the_limit_on_forms_follow_only_a_trusted_proxy(string? proxies, bool isTrusted)
    {
        await using var server = new TestServer { Roles = Roles.Web };
        server.Settings["Http:TrustedProxies"] = proxies;
        await server.InitializeAsync();
        using HttpClient first = From("198.51.100.1"),
            second = From("198.51.100.2");
        using var form = new FormUrlEncodedContent([]);

        using var redirect = await first.GetAsync("/", Cancel);
        using var page = await first.GetAsync("/account/sign-in", Cancel);
        await Task.WhenAll(
            Enumerable.Range(0, WebAccess.FormsPerMinute).Select(_ => first.PostAsync("/account/sign-in", form, Cancel))
        );

        Assert.Equal(
            isTrusted ? "https://cranes.example.com" : $"http://127.0.0.1:{server.Settings["Http:Port"]}",
            redirect.Headers.Location.GetLeftPart(UriPartial.Authority)
        );
        Assert.Equal(
            isTrusted,
            page.Headers.GetValues("Set-Cookie").Single().Contains("; secure", StringComparison.Ordinal)
        );
        Assert.Equal(
            HttpStatusCode.TooManyRequests,
            (await first.PostAsync("/account/sign-in", form, Cancel)).StatusCode
        );
        Assert.Equal(
            isTrusted,
            (await second.PostAsync("/account/sign-in", form, Cancel)).StatusCode != HttpStatusCode.TooManyRequests
        );

        // The first address is one that the browser itself has claimed.
        HttpClient From(string address)
        {
            var client = server.Client();
            client.DefaultRequestHeaders.Add("X-Forwarded-For", $"203.0.113.9, {address}");
            client.DefaultRequestHeaders.Add("X-Forwarded-Proto", "https");
            client.DefaultRequestHeaders.Add("X-Forwarded-Host", "cranes.example.com");
            return client;
        }
    }

    [Theory]
    [InlineData("proxy.example.com")]
    [InlineData("10.1")]
    [InlineData("10.0.0.0/40")]
    public void What_is_no_address_is_refused_by_name(string text) =>
        Assert.Contains(
            $"'{text}'",
            Assert.Throws<InputException>(new HttpSettings { TrustedProxies = $"::1, {text}" }.Proxies).Message,
            StringComparison.Ordinal
        );
}
