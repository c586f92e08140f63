using CraneMonitor.Ingest.Payloads;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ingest.Mosquitto;

/// <summary>Follows the logins, machines and mappings, whichever process changes them. A folder that cannot be written stops the start.</summary>
internal sealed partial class MosquittoWatcher(MosquittoFiles files, TimeProvider clock, ILogger<MosquittoWatcher> log)
    : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await files.UpdateAsync(cancellationToken);
        await base.StartAsync(cancellationToken);
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var outage = new Outage(
            log,
            "New and removed gateways do not reach Mosquitto.",
            "Mosquitto's logins are up to date again."
        );
        IReadOnlyList<(string Mapping, string Filter)> reported = [];
        return outage.KeepTryingAsync(
            async () =>
            {
                foreach (var (mapping, filter) in files.Closed.Except(reported))
                {
                    LogClosed(mapping, Problem.Quote(filter));
                }

                reported = files.Closed;
                await Task.Delay(Period, clock, stoppingToken);
                await files.UpdateAsync(stoppingToken);
                outage.Clear();
            },
            stoppingToken
        );
    }

    [LoggerMessage(
        LogLevel.Warning,
        "No gateway may publish on {Filter}, a topic of the mapping '{Mapping}', so Mosquitto drops what is sent there. A login must cover every machine that the topic leads to."
    )]
    private partial void LogClosed(string mapping, string filter);
}
