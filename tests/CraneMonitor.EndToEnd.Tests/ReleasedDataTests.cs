using System.IO.Compression;
using static CraneMonitor.EndToEnd.Tests.Stacker;

namespace CraneMonitor.EndToEnd.Tests;

/// <summary>What each release stored must open whole. tests/released/README.md says what the files hold; they are never made again.</summary>
public class ReleasedDataTests
{
    /// <summary>Of the rope's life, for 45 m up at rated load and down empty.</summary>
    private const double Trip = 1.8222e-5;

    private static readonly string Released = Path.Combine(Repository.Root, "tests", "released");

    public static TheoryData<string> Versions => [.. Directory.GetDirectories(Released).Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task A_data_folder_goes_on_where_it_stopped(string version)
    {
        await using var product = new RunningProduct();
        await ZipFile.ExtractToDirectoryAsync(Path.Combine(Released, version, "folder.zip"), product.Data.Path, Cancel);

        await AssertWholeAsync(product, version);
    }

    [Theory]
    [MemberData(nameof(Versions))]
    [NeedsServer]
    public async Task A_backup_is_restored_whole_into_PostgreSQL(string version)
    {
        await using var postgres = new PostgresServer();
        await postgres.StartAsync();
        await using var product = new RunningProduct();
        product.Use(postgres);

        var restored = await product.RunAsync("restore", Path.Combine(Released, version, "backup.zip"));

        Assert.True(restored.ExitCode == 0, restored.Errors);
        await AssertWholeAsync(product, version);
    }

    private static async Task AssertWholeAsync(RunningProduct product, string version)
    {
        await product.StartAsync();
        product.Http.DefaultRequestHeaders.Authorization = new(
            "Bearer",
            File.ReadAllText(Path.Combine(Released, version, "token.txt")).Trim()
        );

        var life = await product.LifeAsync(Id, life => life.Motion("hoist").Number("lifts") == 31);

        Near.Equal(20 * Trip, life.Part("hoist/rope").Number("consumed"), 1e-3);
        Assert.Single((await product.GetAsync("/api/v1/alerts?rule=overload")).GetProperty("items").EnumerateArray());
        await product.SettleAsync();
        Assert.Contains("No measured figure changed", (await product.RunAsync("recompute", Id)).Output);
    }
}
