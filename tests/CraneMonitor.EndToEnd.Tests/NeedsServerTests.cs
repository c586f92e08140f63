using Xunit.Sdk;

namespace CraneMonitor.EndToEnd.Tests;

public class NeedsServerTests
{
    [Fact]
    public async Task A_test_without_the_mark_cannot_start_a_server_a_browser_or_a_tool()
    {
        await using var server = new MosquittoServer();
        await using var browser = new Browser();
        Func<Task>[] starts =
        [
            server.StartAsync,
            () => browser.InitializeAsync().AsTask(),
            () => MosquittoPub.SendAsync(server.Port, "topic", []),
            () => Product.RunToolAsync("true"),
        ];

        await Assert.AllAsync(starts, async start =>
            Assert.Contains("[NeedsServer]", (await Assert.ThrowsAsync<FailException>(start)).Message)
        );
    }
}
