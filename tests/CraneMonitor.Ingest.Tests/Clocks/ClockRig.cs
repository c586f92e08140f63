using System.Text;
using CraneMonitor.Ingest.Clocks;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Life.Maintenance;
using CraneMonitor.Life.Telemetry;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using static CraneMonitor.Ingest.Tests.TestPlant;

namespace CraneMonitor.Ingest.Tests.Clocks;

/// <summary>Takes messages through the pump's own steps, in the batches that a test chooses.</summary>
internal sealed class ClockRig : IAsyncDisposable
{
    public const long Minute = 60_000;
    public const long Hour = 60 * Minute;
    public const long Day = 24 * Hour;

    private MotionClocks _clocks = new();

    private ClockRig(TestPlant plant) => Plant = plant;

    public TestPlant Plant { get; }

    public long ArrivedAt { get; set; } = Start;

    public static async Task<ClockRig> OpenAsync(params (string, string)[] settings)
    {
        var rig = new ClockRig(new TestPlant(settings));
        await rig.Plant.StartAsync();
        return rig;
    }

    /// <summary>Round trips of 1 m at 2 Hz, which take 22 s each.</summary>
    public static List<Sample> Work(long start, double kg, int trips = 3) =>
        new MotionScript(500, start: start).RoundTrips(trips, kg, 1, 0.125).Samples;

    public void Restart() => _clocks = new();

    public async Task SendAsync(IEnumerable<string> batch, string topic = Topic)
    {
        var recorder = Plant.Get<MessageRecorder>();
        var messages = batch.Select(payload => new Message(ArrivedAt, topic, Login, Encoding.UTF8.GetBytes(payload)));
        var outcomes = await recorder.DecodeAsync([.. messages], Cancel);
        await recorder.RecordAsync(outcomes, _clocks, Cancel);
        await Plant.Quarantine.AddAsync(outcomes.SelectMany(each => each.Recalled).Concat(outcomes), Cancel);
    }

    public Task SendArrayAsync(IEnumerable<Sample> samples) => SendAsync([Testing.Payloads.Json(samples)]);

    /// <summary>A message for each sample.</summary>
    public async Task SendSinglyAsync(IEnumerable<Sample> samples, int inABatch = 1)
    {
        foreach (var batch in samples.Chunk(inABatch))
        {
            await SendAsync(batch.Select(sample => Testing.Payloads.Json(sample)));
        }
    }

    public async Task<List<ArrivalFault>> FaultsAsync()
    {
        await using var db = Database();
        var rows = await db.Set<StoredFault>().OrderBy(fault => fault.From).ToListAsync(Cancel);
        return rows.ConvertAll(row => row.Read());
    }

    /// <summary>The samples as the ledger gets them.</summary>
    public async Task<List<Sample>> CountedAsync()
    {
        var machine = Plant.Get<MachineCatalog>().Find("crane").Machine;
        var history = new ServiceHistory([]) { ArrivalFaults = await FaultsAsync() };
        return await new CorrectedSamples(Plant.Get<ITelemetryStore>(), machine, history)
            .ReadAsync(0, MotionSeries.EndOfTime, Cancel)
            .SelectMany(batch => batch)
            .Select(one => one.Sample)
            .ToListAsync(Cancel);
    }

    public Task<int> QuarantinedAsync() => Plant.Quarantine.CountAsync(cancel: Cancel);

    public MonitorDb Database() => Plant.Get<IDbContextFactory<MonitorDb>>().CreateDbContext();

    public ValueTask DisposeAsync() => Plant.DisposeAsync();
}
