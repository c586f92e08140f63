using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Life;
using CraneMonitor.Reports.Evidence;
using CraneMonitor.Reports.Issuing;
using CraneMonitor.Storage.Telemetry;

namespace CraneMonitor.Reports.Tests;

public class EvidenceTests
{
    private const string Telemetry = "crane/telemetry.csv";

    [Theory]
    [InlineData(null, null, "the first sample")]
    [InlineData("2025-12-31", "2026-01-01", "the included checkpoint")]
    [InlineData("2026-01-02", null, "the included checkpoint")]
    [InlineData("2027-01-01", "2027-01-31", "the included checkpoint")]
    [InlineData("2020-01-01", "2020-01-31", "the first sample")]
    public async Task A_bundle_verifies_and_says_where_it_starts(string? from, string? to, string start)
    {
        await using var plant = await TestPlant.OpenAsync();
        await plant.ReplaceRopeAsync(2);

        var result = BundleVerifier.Verify(await plant.IssueAsync("zip", from, to));

        Assert.Empty(result.Problems);
        Assert.Contains(result.Notes, note => note.Contains(start, StringComparison.Ordinal));
    }

    [Fact]
    public async Task One_changed_sample_fails_however_well_it_is_covered_up()
    {
        await using var plant = await TestPlant.OpenAsync();
        var path = await plant.IssueAsync("zip");
        var fingerprint = BundleVerifier.Verify(path).Fingerprint;
        Assert.Contains(fingerprint, FormatTests.PagesOf(await plant.IssueAsync("pdf"))[0], StringComparison.Ordinal);
        Assert.Empty(BundleVerifier.Verify(path, fingerprint.ToUpperInvariant()).Problems);
        var (original, sample) = (Read(path, Telemetry), $"{TestPlant.Start + TestPlant.Day + 10_000},hoist,");
        var changed = original.Replace(sample + "1000,", sample + "999,", StringComparison.Ordinal);

        Write(path, Telemetry, Encoding.UTF8.GetBytes(changed));
        Assert.Contains($"{Telemetry} was altered", BundleVerifier.Verify(path).Problems[0], StringComparison.Ordinal);

        var manifest = Encoding.UTF8.GetBytes(
            Read(path, "manifest.json").Replace(Hash(original), Hash(changed), StringComparison.Ordinal)
        );
        Write(path, "manifest.json", manifest);
        Assert.Contains("manifest.json was altered", BundleVerifier.Verify(path).Problems[0], StringComparison.Ordinal);

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        Write(
            path,
            "manifest.sig",
            key.SignData(manifest, HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence)
        );
        Write(path, "public-key.pem", Encoding.UTF8.GetBytes(key.ExportSubjectPublicKeyInfoPem()));
        Assert.StartsWith(
            "crane: For 2025-12-30, hoist full_load_h",
            BundleVerifier.Verify(path).Problems[0],
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            "It is not signed with the key",
            BundleVerifier.Verify(path, fingerprint).Problems[0],
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Any_file_that_is_spoilt_or_added_fails_and_what_is_no_bundle_is_bad_input()
    {
        await using var plant = await TestPlant.OpenAsync();
        var path = await plant.IssueAsync("zip", "2026-01-02");
        using var zip = await ZipFile.OpenReadAsync(path, TestPlant.Cancel);

        Assert.All(zip.Entries.Select(entry => entry.FullName).Append("extra.txt"), name =>
        {
            File.Copy(path, plant.Folder["copy.zip"], overwrite: true);
            Write(plant.Folder["copy.zip"], name, "{}"u8.ToArray());
            Assert.NotEmpty(BundleVerifier.Verify(plant.Folder["copy.zip"]).Problems);
        });
        Assert.All(
            [plant.Folder["none.zip"], plant.Folder.Write("text.zip", "text"), await plant.IssueAsync("xlsx")],
            bad => Assert.Throws<InputException>(() => BundleVerifier.Verify(bad))
        );
    }

    [Fact]
    public async Task Expired_telemetry_is_said_and_the_rest_verifies()
    {
        await using var plant = await TestPlant.OpenAsync("Retention:Days=7");
        await plant.UpdateAsync();
        plant.Clock.Advance(TimeSpan.FromDays(5));
        await plant.Get<RawTelemetry>().ExpireAsync(TestPlant.Id, TestPlant.Cancel);

        var result = BundleVerifier.Verify(await plant.IssueAsync("zip", machine: null));
        await plant.IssueAsync("csv", lifts: true);

        Assert.Empty(result.Problems);
        Assert.Contains(result.Notes, note => note.Contains("raw telemetry had expired", StringComparison.Ordinal));
        Assert.Contains(
            "of 21 lifts are listed",
            (await plant.Get<ReportDesk>().ListAsync(TestPlant.Admin, cancel: TestPlant.Cancel))[0].Note,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Nothing_is_signed_that_would_not_verify()
    {
        await using var plant = await TestPlant.OpenAsync();
        await plant.UpdateAsync();
        await plant
            .Get<ITelemetryStore>()
            .DeleteAsync(
                TestPlant.Id,
                TestPlant.Start + 2 * TestPlant.Day,
                TestPlant.Start + 3 * TestPlant.Day,
                TestPlant.Cancel
            );

        var refusal = await Assert.ThrowsAnyAsync<InputException>(() => plant.IssueAsync("zip"));

        Assert.Contains("2025-12-31", refusal.Message, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles(plant.Folder.Path, "*.zip*"));
    }

    private static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    private static string Read(string path, string name)
    {
        using var zip = ZipFile.OpenRead(path);
        using var reader = new StreamReader(zip.GetEntry(name).Open());
        return reader.ReadToEnd();
    }

    private static void Write(string path, string name, byte[] content)
    {
        using var zip = ZipFile.Open(path, ZipArchiveMode.Update);
        zip.GetEntry(name)?.Delete();
        using var file = zip.CreateEntry(name).Open();
        file.Write(content);
    }
}
