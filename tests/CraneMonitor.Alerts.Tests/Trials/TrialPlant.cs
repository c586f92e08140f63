using System.Text;
using CraneMonitor.Ingest;
using CraneMonitor.Ingest.Clocks;
using CraneMonitor.Ingest.Messages;
using CraneMonitor.Ledger;
using CraneMonitor.Ledger.Jobs;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Machines;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using SentMessage = CraneMonitor.Simulator.Publishing.Message;

namespace CraneMonitor.Alerts.Tests.Trials;

/// <summary>A data folder with one example machine, the pump's own steps and the ledger.</summary>
internal sealed class TrialPlant(string machine, DateTimeOffset start) : IAsyncDisposable
{
    private readonly TempFolder _folder = new();
    private readonly FakeTimeProvider _clock = new(start);
    private readonly MotionClocks _clocks = new();
    private ServiceProvider _services;

    public static async Task<TrialPlant> OpenAsync(string machine, DateTimeOffset start)
    {
        var plant = new TrialPlant(machine, start);
        await plant.StartAsync();
        return plant;
    }

    /// <summary>One batch. Each message arrives when it is due.</summary>
    public async Task SendAsync(List<SentMessage> batch)
    {
        _clock.SetUtcNow(DateTimeOffset.FromUnixTimeMilliseconds(batch[^1].Due));
        var recorder = Get<MessageRecorder>();
        var messages = batch.ConvertAll(sent => new Message(
            sent.Due,
            sent.Topic,
            "gateway",
            Encoding.UTF8.GetBytes(sent.Payload)
        ));
        var outcomes = await recorder.DecodeAsync(messages, CancellationToken.None);
        await recorder.RecordAsync(outcomes, _clocks, CancellationToken.None);
        var recalled = outcomes.SelectMany(outcome => outcome.Recalled);
        await Get<Quarantine>().AddAsync(recalled.Concat(outcomes), CancellationToken.None);
    }

    public Task CountAsync() => Get<LedgerUpdater>().UpdateAsync(machine);

    public async Task<LifeDocument> LifeAsync(DateTimeOffset now)
    {
        _clock.SetUtcNow(now);
        await CountAsync();
        return (await Get<LedgerReader>().MachineAsync(machine)).Life;
    }

    public async ValueTask DisposeAsync()
    {
        await _services.DisposeAsync();
        _folder.Dispose();
    }

    private async Task StartAsync()
    {
        var configuration = new ConfigurationBuilder()
            .AddInMemoryCollection([new("Plant:Zone", "UTC"), .. await TestDatabase.SettingsAsync(_folder.Path)])
            .Build();
        _services = new ServiceCollection()
            .AddSingleton<TimeProvider>(_clock)
            .AddStorage(new DataFolder(_folder.Path), configuration)
            .AddQuarantine(configuration)
            .AddLedger(configuration)
            .BuildServiceProvider();
        await _services.OpenStorageAsync();
        await Get<MachineCatalog>().SaveAsync(machine, TrialSetup.YamlOf(machine), "trial");
    }

    private T Get<T>() => _services.GetRequiredService<T>();
}
