using System.Globalization;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Pass;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Reports.Periods;

namespace CraneMonitor.Reports.Evidence;

/// <param name="Fingerprint">Of the key in the bundle. Null if it has none that can be read.</param>
/// <param name="Notes">What was checked, and what could not be.</param>
/// <param name="Problems">What was altered. Empty if the bundle matches.</param>
public sealed record Verification(string? Fingerprint, IReadOnlyList<string> Notes, IReadOnlyList<string> Problems)
{
    /// <summary>It was issued under an earlier method, and today's gives other figures. The notes list them.</summary>
    public bool DiffersByMethod { get; init; }
}

/// <summary>Checks an evidence bundle, with no server and no data folder. Nothing is unpacked to disk.</summary>
public sealed class BundleVerifier
{
    /// <summary>Of any file but the telemetry, which is streamed.</summary>
    private const int MostBytes = 256 << 20;
    private const int MostDifferences = 5;

    private static readonly JsonSerializerOptions Strict = new(ContractJson.Options)
    {
        RespectRequiredConstructorParameters = true,
        RespectNullableAnnotations = true,
    };

    private readonly ILookup<string, ZipArchiveEntry> _files;
    private readonly List<string> _notes = [];
    private readonly List<string> _problems = [];
    private bool _differsByMethod;

    private BundleVerifier(ZipArchive zip) =>
        _files = zip.Entries.Where(entry => !entry.FullName.EndsWith('/')).ToLookup(entry => entry.FullName);

    /// <param name="fingerprint">The key that must have signed it, if the caller knows.</param>
    /// <exception cref="InputException">The file is no bundle that this version can read.</exception>
    public static Verification Verify(string path, string? fingerprint = null)
    {
        var pinned = fingerprint is null
            ? null
            : string.Concat(fingerprint.Where(c => c is not (' ' or ':'))).ToLowerInvariant();
        if (pinned is not null && (pinned.Length != 64 || !pinned.All(char.IsAsciiHexDigit)))
        {
            throw new InputException("A fingerprint has 64 hex digits, as at the foot of a dossier's pages.");
        }

        try
        {
            using var zip = File.Exists(path)
                ? ZipFile.OpenRead(path)
                : throw new InputException($"There is no file {path}.");
            return zip.GetEntry(Manifest.FileName) is null
                ? throw new InputException($"{path} is not an evidence bundle: it has no {Manifest.FileName}.")
                : new BundleVerifier(zip).Run(pinned);
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"{path} is not a whole zip file. {error.Message}", error);
        }
    }

    internal static ServiceHistory HistoryOf(IEnumerable<RecordView> records, IReadOnlyList<ArrivalFault> faults) =>
        new(
            records
                .Where(record => record.UndoneAt is null)
                .Select(record => new WorkDone(
                    record.Id,
                    record.Subject,
                    record.At.ToUnixTimeMilliseconds(),
                    record.Work
                ))
        )
        {
            ArrivalFaults = faults,
        };

    private Verification Run(string? pinned)
    {
        string? fingerprint = null;
        Try("The signature cannot be checked.", () => fingerprint = CheckSignature());
        var isSigned = _problems.Count == 0;
        if (pinned is not null && fingerprint != pinned)
        {
            _problems.Add($"It is not signed with the key {pinned}.");
        }

        var manifest = ReadManifest(isSigned);
        if (manifest is not null)
        {
            var zone =
                TimeZoneInfo.TryFindSystemTimeZoneById(manifest.Zone, out var known) || !isSigned
                    ? known
                    : throw new InputException(
                        $"This computer does not know the bundle's time zone, {manifest.Zone}. Install its time zone data."
                    );
            _notes.Add(
                $"{(manifest.Simulated ? "SIMULATED. " : "")}{manifest.Period}. Issued on {manifest.IssuedAt.ToString("u", CultureInfo.InvariantCulture)} by {manifest.IssuedBy}."
            );
            CheckHashes(manifest);
            foreach (var machine in zone is null ? [] : manifest.Machines)
            {
                Try($"{machine?.Id}: the figures cannot be recomputed.", () =>
                    Recompute(machine!, new Period(manifest.From, manifest.To, zone!).Checked(), manifest)
                );
            }
        }

        return new(fingerprint, _notes, _problems) { DiffersByMethod = _differsByMethod };
    }

    private Manifest? ReadManifest(bool isSigned)
    {
        var format = Manifest.CurrentFormat;
        Manifest? manifest = null;
        Try($"{Manifest.FileName} cannot be read.", () =>
        {
            format = Json<Versioned>(Manifest.FileName).Format;
            manifest = IsKnown(format) ? Json<Manifest>(Manifest.FileName) : null;
        });
        if (isSigned && (!IsKnown(format) || manifest?.Method > LifeMethod.Method))
        {
            var newer = IsKnown(format) ? $"method {manifest!.Method}" : $"format {format}";
            throw new InputException(
                $"The bundle has {newer}, from a newer CraneMonitor. Verify it with that version, or a later one."
            );
        }

        return manifest;

        static bool IsKnown(int format) => format is >= Manifest.FirstFormat and <= Manifest.CurrentFormat;
    }

    private string CheckSignature()
    {
        using var key = ECDsa.Create();
        key.ImportFromPem(Encoding.ASCII.GetString(Bytes(Manifest.KeyFile)));
        if (
            !key.VerifyData(
                Bytes(Manifest.FileName),
                Bytes(Manifest.SignatureFile),
                HashAlgorithmName.SHA256,
                DSASignatureFormat.Rfc3279DerSequence
            )
        )
        {
            _problems.Add($"{Manifest.FileName} was altered: its signature does not hold.");
        }

        return SigningKeys.Fingerprint(key);
    }

    private void CheckHashes(Manifest manifest)
    {
        _problems.AddRange(
            _files.Where(same => same.Count() > 1).Select(same => $"{same.Key} is in the bundle twice.")
        );
        _problems.AddRange(
            _files
                .Select(same => same.Key)
                .Except([Manifest.FileName, Manifest.SignatureFile, Manifest.KeyFile, .. manifest.Files.Keys])
                .Select(path => $"{path} was added.")
        );
        foreach (var (path, hash) in manifest.Files)
        {
            if (!_files.Contains(path))
            {
                _problems.Add($"{path} is missing.");
                continue;
            }

            Try($"{path} was altered.", () =>
            {
                using var file = Open(path);
                _problems.AddRange(
                    Convert.ToHexStringLower(SHA256.HashData(file)) == hash
                        ? []
                        : [$"{path} was altered: its hash is not the manifest's."]
                );
            });
        }
    }

    private void Recompute(BundledMachine bundled, Period period, Manifest manifest)
    {
        var id = bundled.Id;
        var machine = ReadMachine(bundled, period.Zone, manifest.Format);
        var faults =
            manifest.Format == Manifest.FirstFormat ? [] : Json<List<ArrivalFault>>($"{id}/{Manifest.FaultsFile}");
        var recount = new Recount(
            machine,
            period,
            manifest.IssuedAt,
            bundled.Checkpoint is null ? null : Bytes($"{id}/{Manifest.CheckpointFile}"),
            HistoryOf(Json<List<RecordView>>($"{id}/{Manifest.MaintenanceFile}"), faults)
        );
        using var telemetry = new StreamReader(Open($"{id}/{Manifest.TelemetryFile}"));
        SampleCsv.Read(telemetry, machine, recount.Add);
        recount.End(bundled.EndsOpen);
        var differences = recount.Differences(
            Json<StatedFigures>($"{id}/{Manifest.FiguresFile}"),
            bundled.RecomputedFrom
        );

        // Every method counts the samples alike. The other figures can be held only against the method that gave them.
        var isEarlierMethod = manifest.Method < LifeMethod.Method;
        _problems.AddRange(
            differences
                .Where(difference => !isEarlierMethod || difference.IsOfSampleCount)
                .DistinctBy(difference => difference.Day)
                .Take(MostDifferences)
                .Select(difference => $"{id}: {difference}")
        );
        _notes.Add(
            $"{id}: recomputed from {recount.Samples} samples with revision {bundled.Revision}, starting from "
                + (
                    bundled.Checkpoint is { } time
                        ? $"the included checkpoint of {period.Clock(time)}, which is signed but not recomputed."
                        : "the first sample."
                )
        );
        if (bundled.RecomputedFrom > period.From)
        {
            _notes.Add(
                $"{id}: raw telemetry had expired, so the days before {Wording.Date(bundled.RecomputedFrom)} and the period's totals rest on the signature alone."
            );
        }

        if (isEarlierMethod && differences.Count > 0 && _problems.Count == 0)
        {
            NoteOtherFigures(id, manifest.Method, differences);
        }
    }

    private Machine ReadMachine(BundledMachine bundled, TimeZoneInfo zone, int format)
    {
        if (format < Manifest.SeriesFormat)
        {
            return MachineFile.Parse(bundled.Id, TextOf(bundled.Revision), PathOf(bundled.Revision));
        }

        var listed = Json<List<BundledRevision>>($"{bundled.Id}/{Manifest.RevisionsFile}");
        if (!listed.Select(revision => revision.Number).SequenceEqual(Enumerable.Range(1, bundled.Revision)))
        {
            throw new InputException($"{Manifest.RevisionsFile} does not list the revisions 1 to {bundled.Revision}.");
        }

        var revisions = listed.ConvertAll(revision => new Revision(
            revision.Number,
            TextOf(revision.Number),
            revision.SavedAt.ToUnixTimeMilliseconds(),
            revision.EffectiveFrom?.ToUnixTimeMilliseconds()
        ));
        return new RevisionSeries(bundled.Id, revisions, zone).Latest;

        string PathOf(int number) => $"{bundled.Id}/{Manifest.RevisionFile(number)}";

        string TextOf(int number) => Encoding.UTF8.GetString(Bytes(PathOf(number)));
    }

    // All that differ for the whole period. Where none does, or it was not worked out, those of the first days.
    private void NoteOtherFigures(string id, int method, List<Difference> differences)
    {
        _differsByMethod = true;
        var days = differences.Where(difference => difference.Day is not null).GroupBy(one => one.Day).ToList();
        _notes.Add(
            $"{id}: it was issued under method {method}. Today's method {LifeMethod.Method} gives other figures "
                + $"from the same samples, on {Wording.Count(days.Count, "day", "days")}."
        );
        var ofPeriod = differences.FindAll(difference => difference.Day is null);
        var shown = ofPeriod.Count > 0 ? ofPeriod : days.Take(MostDifferences).SelectMany(day => day);
        _notes.AddRange(shown.Select(difference => $"{id}: {difference.Describe("today's method")}"));
    }

    // An altered file can fail in any way, and each is a finding.
    private void Try(string problem, Action check)
    {
        try
        {
            check();
        }
        catch (Exception error)
        {
            _problems.Add($"{problem} {error.Message}");
        }
    }

    private Stream Open(string path) =>
        _files[path].FirstOrDefault()?.Open() ?? throw new InputException($"{path} is missing.");

    private byte[] Bytes(string path)
    {
        using var file = Open(path);
        var bytes = new byte[
            _files[path].First().Length is <= MostBytes and var length
                ? length
                : throw new InputException($"{path} is over {MostBytes >> 20} MB.")
        ];
        file.ReadExactly(bytes);
        return bytes;
    }

    private T Json<T>(string path) =>
        JsonSerializer.Deserialize<T>(Bytes(path), Strict) ?? throw new InputException($"{path} is empty.");

    private sealed record Versioned(int Format);
}
