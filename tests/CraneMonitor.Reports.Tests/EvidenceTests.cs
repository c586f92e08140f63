using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life;
using CraneMonitor.Life.Maintenance;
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

        Sign(path, Encoding.UTF8.GetString(manifest));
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

    [Theory]
    [InlineData(null, 3)]
    [InlineData("2026-01-01", 0)]
    public async Task A_bundle_and_the_list_of_lifts_follow_corrections_and_arrival_faults(
        string? from,
        int earlierLifts
    )
    {
        await using var plant = await TestPlant.OpenAsync();
        var stray = TestPlant.Start + (5 * TestPlant.Day) + 7_200_000;
        await plant.Get<TelemetryRecorder>().RecordAsync([new(TestPlant.Id, "hoist", [new(stray)])], TestPlant.Cancel);
        await using var db = plant.Database();
        db.Add(
            new StoredFault
            {
                Machine = TestPlant.Id,
                Motion = "hoist",
                Kind = ArrivalFaultKind.StrayTime,
                From = stray,
                To = stray,
                Samples = 1,
                SetAside = [stray],
            }
        );
        await db.SaveChangesAsync(TestPlant.Cancel);
        var first = DateTimeOffset.FromUnixTimeMilliseconds(TestPlant.Start);
        Work[] corrections =
        [
            new LeaveOut(first.AddDays(1), first.AddDays(2)),
            new ClockShift(first, first.AddDays(1), (4 * 86_400) + 3600),
        ];
        foreach (var correction in corrections)
        {
            await plant
                .Get<MaintenanceBook>()
                .RecordAsync(TestPlant.Admin, TestPlant.Id, new("", correction, Note: "Wrong"), TestPlant.Cancel);
        }

        var path = await plant.IssueAsync("zip", from);
        var lifts = File.ReadAllLines(await plant.IssueAsync("csv", from, lifts: true));

        Assert.Empty(BundleVerifier.Verify(path).Problems);
        Assert.Equal(earlierLifts + 4 + 5 + 1 + 6, lifts.Length - 1);
        Assert.Contains($"{stray}", Read(path, "crane/arrival-faults.json"), StringComparison.Ordinal);
        Assert.DoesNotContain($"{stray}", Read(path, Telemetry), StringComparison.Ordinal);
        Assert.Contains("\"method\": 2", Read(path, "manifest.json"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("whole.zip", 2564)]
    [InlineData("from-checkpoint.zip", 1282)]
    public void A_bundle_of_an_earlier_method_holds_and_gets_both_figures(string name, int samples)
    {
        var result = BundleVerifier.Verify(EarlierBundle(name));

        Assert.Empty(result.Problems);
        Assert.True(result.DiffersByMethod);
        Assert.Contains(result.Notes, note => note.Contains($"from {samples} samples", StringComparison.Ordinal));
        Assert.Matches(
            @"whole period, hoist full_load_h is stated as 0\.\d+, but today's method gives 0\.\d+",
            string.Join('\n', result.Notes)
        );
        Assert.DoesNotContain(result.Notes, note => note.Contains("altered", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("whole.zip")]
    [InlineData("from-checkpoint.zip")]
    public void A_bundle_of_an_earlier_method_fails_if_a_file_is_changed_or_a_sample_is_missing(string name)
    {
        using var folder = new TempFolder();
        var path = folder["bundle.zip"];
        using var zip = ZipFile.OpenRead(EarlierBundle(name));
        Assert.All(zip.Entries.Where(entry => entry.Name != "public-key.pem"), entry =>
        {
            File.Copy(EarlierBundle(name), path, overwrite: true);
            Write(path, entry.FullName, Encoding.UTF8.GetBytes(Read(path, entry.FullName) + " "));
            Assert.NotEmpty(BundleVerifier.Verify(path).Problems);
        });

        File.Copy(EarlierBundle(name), path, overwrite: true);
        var original = Read(path, Telemetry);
        var shorter = string.Join('\n', original.Split('\n').Where((_, line) => line != 100));
        Write(path, Telemetry, Encoding.UTF8.GetBytes(shorter));
        Sign(path, Read(path, "manifest.json").Replace(Hash(original), Hash(shorter), StringComparison.Ordinal));

        Assert.Contains(
            "hoist samples is stated as 641, but the telemetry gives 640",
            BundleVerifier.Verify(path).Problems[0],
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task A_bundle_of_a_later_method_is_not_called_altered()
    {
        await using var plant = await TestPlant.OpenAsync();
        var path = await plant.IssueAsync("zip");

        Sign(path, Read(path, "manifest.json").Replace("\"method\": 2", "\"method\": 99", StringComparison.Ordinal));

        var refusal = Assert.Throws<InputException>(() => BundleVerifier.Verify(path));
        Assert.Contains("method 99, from a newer CraneMonitor", refusal.Message, StringComparison.Ordinal);
    }

    private static string EarlierBundle(string name) => Path.Combine(Repository.Root, "tests", "earlier-method", name);

    /// <summary>With a new key.</summary>
    private static void Sign(string path, string manifest)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var bytes = Encoding.UTF8.GetBytes(manifest);
        Write(path, "manifest.json", bytes);
        Write(
            path,
            "manifest.sig",
            key.SignData(bytes, HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence)
        );
        Write(path, "public-key.pem", Encoding.UTF8.GetBytes(key.ExportSubjectPublicKeyInfoPem()));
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
