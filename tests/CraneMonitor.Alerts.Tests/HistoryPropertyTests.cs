using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Maintenance;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Alerts;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Ledger;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Alerts.Tests;

/// <summary>
/// One crane's file is edited at random. Its twin gets the same samples and records, and is never edited or pruned.
/// </summary>
public sealed class HistoryPropertyTests : IAsyncLifetime
{
    private const int Steps = 36;
    private const int RetentionDays = 7;
    private const long Day = 86_400_000;
    private static readonly PolledHoist Hoist = PolledHoist.Small;

    private readonly List<(string Motion, Sample Sample)> _sent = [];
    private readonly List<(long Edited, long Twin)> _standing = [];
    private readonly HashSet<long> _mayClose = [];
    private Timeline _edited;
    private Timeline _twin;
    private FileState _file = new();
    private int _records;
    private int _ids;

    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(1, int.Parse(Environment.GetEnvironmentVariable("CRANEMONITOR_TEST_SEEDS") ?? "3", null))];

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public async ValueTask InitializeAsync()
    {
        _edited = await Timeline.OfAsync(_file.Yaml, $"Retention:Days={RetentionDays}");
        _twin = await Timeline.OfAsync(_file.Yaml);
    }

    public async ValueTask DisposeAsync()
    {
        await _edited.DisposeAsync();
        await _twin.DisposeAsync();
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Nothing_is_lost_and_undoing_the_edits_gives_the_first_ledger_back(int seed)
    {
        var random = new Random(seed);
        Func<Random, Task>[] steps =
        [
            WorkAsync,
            WorkAsync,
            EditAsync,
            EditAsync,
            RecordAsync,
            RecordAsync,
            UpkeepAsync,
        ];
        await WorkAsync(random);
        for (var step = 0; step < Steps; step++)
        {
            await steps[random.Next(steps.Length)](random);
            _twin.Clock.SetUtcNow(_edited.Clock.GetUtcNow());
            var closed = _edited.Alerts.Where(alert =>
                alert is { Severity: Severity.Critical, State: AlertState.Closed }
            );
            Assert.All(closed, alert => Assert.Contains(alert.Id, _mayClose));
        }

        await ReviseAsync(new FileState());

        await AssertSamplesAreKeptAsync();
        Assert.Equal(
            _records,
            (await _edited.Get<MaintenanceReader>().RecordsAsync(Timeline.Machine, cancel: Cancel)).Count
        );
        var (expected, actual) = (await FiguresAsync(_twin), await FiguresAsync(_edited));
        Assert.Equal(expected.Keys, actual.Keys);
        Assert.All(expected, figure => Near.Equal(figure.Value, actual[figure.Key], 1e-9));
    }

    private static async Task<SortedDictionary<string, double>> FiguresAsync(Timeline time)
    {
        var life = (await time.ViewAsync()).Life;
        SortedDictionary<string, double> figures = new(StringComparer.Ordinal)
        {
            ["samples"] = life.Motions["hoist"].Samples,
            ["lifts"] = life.Motions["hoist"].Lifts,
            ["full-load hours"] = life.Motions["hoist"].FullLoadH.Value,
        };
        foreach (var part in life.Components)
        {
            figures[$"{part.Id} {part.Status}"] = part.Consumed + part.Estimated;
        }

        await using var db = await time.Get<IDbContextFactory<MonitorDb>>().CreateDbContextAsync(Cancel);
        foreach (var row in db.Set<PartDay>())
        {
            figures[$"{row.Component} on {row.Day:O}"] = row.Lifetime;
        }

        return figures;
    }

    // A gateway goes by either id of a renamed motion. One whose motion is mistyped keeps to the true id.
    private async Task WorkAsync(Random random)
    {
        var samples = Hoist.Work(random.Next(1, 3), hertz: 1, start: _edited.Now + random.NextInt64(Day / 4, 2 * Day));
        samples.Add(new Sample(samples[^1].Time + 1000, Powered: Switch.Off));
        samples[0] = samples[0] with { Powered = Switch.On };
        var motion = random.Next(2) == 0 ? "hoist" : _file.Motion;
        _sent.AddRange(samples.Select(sample => (motion, sample)));
        await _edited.CountAsync(samples, motion);
        await _twin.CountAsync(samples);
    }

    private Task EditAsync(Random random)
    {
        var id = $"id{++_ids}";
        var sound = _file with { Typo = "" };
        return random.Next(8) switch
        {
            0 => ReviseAsync(sound with { Motion = id, FormerMotion = _file.Motion }),
            1 when _file.HasRope => ReviseAsync(sound with { Rope = id, FormerRope = _file.Rope }),
            2 => ReviseAsync(_file with { Typo = id }),
            3 => ReviseAsync(sound with { HasRope = !_file.HasRope }),
            4 => ReviseAsync(sound with { IsDry = !_file.IsDry }),
            5 => ReviseAsync(sound with { RatedKg = random.Next(600, 900) }, _edited.Now - random.NextInt64(3 * Day)),
            6 => ReviseAsync(sound with { Group = random.Next(6, 9) }, _edited.Now),
            _ => ReviseAsync(sound with { FormerMotion = null, FormerRope = null }),
        };
    }

    private async Task ReviseAsync(FileState file, long? from = null)
    {
        _file = file;
        await _edited.ReviseAsync(file.Yaml, from);
        _twin.Clock.SetUtcNow(_edited.Clock.GetUtcNow());
    }

    private async Task RecordAsync(Random random)
    {
        if (_file is not { HasRope: true, Typo: "" })
        {
            return;
        }

        var kind = random.Next(4);
        if (kind < 2)
        {
            _mayClose.UnionWith(_edited.Alerts.Select(alert => alert.Id));
        }

        if (kind == 0 && _standing is [.., var (edited, twin)])
        {
            _standing.RemoveAt(_standing.Count - 1);
            await _edited.Get<MaintenanceBook>().UndoAsync(Timeline.Fitter, edited, "A slip", Cancel);
            await _twin.Get<MaintenanceBook>().UndoAsync(Timeline.Fitter, twin, "A slip", Cancel);
            await Task.WhenAll(_edited.UpdateAsync(), _twin.UpdateAsync());
            return;
        }

        Work work = kind < 2 ? new Replacement() : new Inspection(Verdict.Discard);
        var record = await _edited.RecordAsync($"{_file.Motion}/{_file.Rope}", work);
        _standing.Add((record.Id, (await _twin.RecordAsync("hoist/rope", work)).Id));
        _records++;
    }

    private async Task UpkeepAsync(Random random)
    {
        await _edited.RestartAsync();
        if (random.Next(3) == 0)
        {
            return;
        }

        // Days whose samples are gone stand, so a value that is in force when they go can no longer be undone.
        var first = new FileState();
        var edited = _file;
        await ReviseAsync(first);
        await ReviseAsync(edited with { IsDry = first.IsDry, RatedKg = first.RatedKg, Group = first.Group });
        await _edited.Get<RawTelemetry>().ExpireAsync(Timeline.Machine, Cancel);
        _standing.Clear();
        await AssertSamplesAreKeptAsync();
    }

    private async Task AssertSamplesAreKeptAsync()
    {
        var from = _edited.Now - (RetentionDays * Day);
        foreach (var sent in _sent.Where(one => one.Sample.Time >= from).GroupBy(one => one.Motion, one => one.Sample))
        {
            var stored = _edited
                .Get<ITelemetryStore>()
                .ReadAsync(Timeline.Machine, [sent.Key], from, long.MaxValue, Cancel);
            Assert.Equal(sent, await stored.SelectMany(batch => batch).Select(one => one.Sample).ToListAsync(Cancel));
        }
    }

    /// <param name="Typo">Stands in place of the motion's id, with no word of what that was.</param>
    private sealed record FileState(
        string Motion = "hoist",
        string FormerMotion = null,
        string Typo = "",
        string Rope = "rope",
        string FormerRope = null,
        bool HasRope = true,
        bool IsDry = false,
        int RatedKg = 500,
        int Group = 5
    )
    {
        public string Yaml =>
            $$"""
                new_at_start: true
                motions:
                  {{(Typo == "" ? Motion : Typo)}}:
                    {{(Typo == "" ? Formerly(FormerMotion) : "")}}
                    rated_load: {{RatedKg}} kg
                    speed: 0.4 m/s
                    travel: 12 m
                    group: M{{Group}}
                    reeving: { falls: 2 }
                    drum: { diameter: 150 mm }
                    components:
                      structure: { class: A5 }
                {{(HasRope ? RopeYaml : "")}}
                """;

        private string RopeYaml =>
            $"""
                      {Rope}:
                        kind: rope
                        {Formerly(FormerRope)}
                        diameter: 6 mm
                        breaking_force: 25 kN
                        sheave_diameter: 150 mm
                        dry: {IsDry}
                """;

        private static string Formerly(string id) => id is null ? "" : $"formerly: {id}";
    }
}
