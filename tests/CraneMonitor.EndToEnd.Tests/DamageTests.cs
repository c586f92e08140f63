using System.Net;
using System.Text.Json;
using static CraneMonitor.EndToEnd.Tests.Stacker;

namespace CraneMonitor.EndToEnd.Tests;

[NeedsServer]
public class DamageTests
{
    private const int Page = 4096;

    [Fact]
    public async Task A_zeroed_page_is_found_named_and_cleared_by_sending_the_samples_again()
    {
        await using var product = NewProduct();
        var samples = Work(60, new Random(1));
        await product.StartAsync();
        await SendAsync();
        await product.SettleAsync();
        Assert.Contains("No damage was found", (await product.RunAsync("check-data")).Succeeded());
        await product.StopAsync();

        // The root of the chunks, and all the pages below it.
        var bytes = await File.ReadAllBytesAsync(product.Data["telemetry.db"], Cancel);
        Array.Clear(bytes, 3 * Page, Page);
        Array.Clear(bytes, 5 * Page, bytes.Length - (5 * Page));
        await File.WriteAllBytesAsync(product.Data["telemetry.db"], bytes, Cancel);
        await product.StartAsync();

        await Eventually.True(async () => (await OutagesAsync(product)).Contains("damage"));
        await product.LifeAsync(Id, life => life.GetRawText().Contains("samples-damaged", StringComparison.Ordinal));
        var check = await product.RunAsync("check-data", "--json");
        Assert.Equal(1, check.ExitCode);
        var loss = Assert.Single(JsonElement.Parse(check.Output).GetProperty("damage").EnumerateArray());
        Assert.Equal((Id, "hoist"), (loss.Text("machine"), loss.Text("motion")));
        Assert.Equal(samples[0].Time, loss.GetProperty("from").GetDateTimeOffset().ToUnixTimeMilliseconds());
        using var elsewhere = new TempFolder();
        Assert.Contains("are left out", (await product.RunAsync("backup", elsewhere["backup.zip"])).Succeeded());

        await SendAsync();
        await Eventually.True(async () => (await OutagesAsync(product)).Count == 0);
        await product.SettleAsync();
        await product.AssertLedgerIsThatOfAsync(samples);
        (await product.RunAsync("check-data")).Succeeded();

        Task SendAsync() => product.Gateway().SendAsync(samples.Chunk(200).Select(Payloads.Json), Cancel);
    }

    [Fact]
    public async Task A_damaged_database_is_named()
    {
        await using var product = NewProduct();
        (await product.RunAsync("token", "add", "one", "--role", "admin")).Succeeded();
        await using (var file = File.OpenWrite(product.Data["monitor.db"]))
        {
            file.Position = Page;
            await file.WriteAsync(new byte[file.Length - Page], Cancel);
        }

        var check = await product.RunAsync("check-data");

        Assert.Equal(1, check.ExitCode);
        Assert.Contains("monitor.db is damaged", check.Output);
    }

    [Fact]
    public async Task A_second_server_on_the_folder_refuses_and_the_first_goes_on()
    {
        await using var product = NewProduct();
        await product.StartAsync();

        var second = await product.RunAsync("serve", "--http-port", "0", "--mqtt-port", "0");

        Assert.Equal(2, second.ExitCode);
        Assert.StartsWith("Another CraneMonitor is running on", second.Errors);
        Assert.DoesNotContain("Exception", second.Errors);
        using var ready = await product.Http.GetAsync("/health/ready", Cancel);
        Assert.Equal(HttpStatusCode.OK, ready.StatusCode);
    }

    private static async Task<List<string>> OutagesAsync(RunningProduct product)
    {
        using var response = await product.Http.GetAsync("/health", Cancel);
        var report = JsonElement.Parse(await response.Content.ReadAsStringAsync(Cancel));
        return [.. report.GetProperty("outages").EnumerateArray().Select(outage => outage.GetString())];
    }
}
