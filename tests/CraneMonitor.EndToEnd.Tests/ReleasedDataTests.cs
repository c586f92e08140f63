using System.IO.Compression;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using static CraneMonitor.EndToEnd.Tests.Stacker;

namespace CraneMonitor.EndToEnd.Tests;

/// <summary>What each release stored must open whole. tests/released/README.md says what the files hold; they are never made again.</summary>
[NeedsServer]
public class ReleasedDataTests
{
    /// <summary>Of the rope's life, for 45 m up at rated load and down empty.</summary>
    private const double Trip = 1.8222e-5;

    private static readonly string Released = Path.Combine(Repository.Root, "tests", "released");
    private static readonly string EarlierMethod = Path.Combine(Repository.Root, "tests", "earlier-method");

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

    [Fact]
    public async Task Status_and_report_rebuild_a_ledger_of_an_earlier_method_without_a_server()
    {
        await using var forStatus = await EarlierFolderAsync();
        await using var forReport = await EarlierFolderAsync();
        var bundle = forReport.Data["new.zip"];

        var life = (await forStatus.RunAsync("status", "crane", "--json")).Json;
        (await forReport.RunAsync("report", "crane", "--to", "2026-01-08", "--out", bundle)).Succeeded();

        // 800 s of running with 6,000 kg, and a block of 150 kg.
        Near.Equal(800 * Math.Pow(6150.0 / 8150, 3) / 3600, life.Motion("hoist").Number("full_load_h"), 0.05);
        Assert.Contains("The bundle matches", (await Product.RunAsync("verify", bundle)).Succeeded());
    }

    [Fact]
    public async Task A_bundle_of_an_earlier_method_verifies()
    {
        var output = (await Product.RunAsync("verify", Path.Combine(EarlierMethod, "whole.zip"))).Succeeded();

        Assert.Contains("today's method gives", output);
        Assert.Contains("The bundle is as it was issued", output);
        Assert.DoesNotContain("altered", output);
    }

    private static async Task<RunningProduct> EarlierFolderAsync()
    {
        var product = new RunningProduct();
        await ZipFile.ExtractToDirectoryAsync(Path.Combine(EarlierMethod, "folder.zip"), product.Data.Path, Cancel);
        return product;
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
        await using var storage = product.Storage();
        await using var db = storage.GetRequiredService<IDbContextFactory<MonitorDb>>().CreateDbContext();
        Assert.Single(db.Set<AuditEntry>(), entry => entry.Detail.Contains("The rules of counting changed"));
        Assert.Contains("No measured figure changed", (await product.RunAsync("recompute", Id)).Output);
    }
}
