using System.CommandLine;
using System.Data.Common;
using CraneMonitor.Host.Output;
using CraneMonitor.Host.Server;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life;
using CraneMonitor.Storage;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Encryption;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Host.Commands;

internal static class CheckDataCommand
{
    private const int Damaged = 1;

    public static Command Create()
    {
        var command = new Command(
            "check-data",
            "Check a data folder for damage, and save what can be saved. Works beside a running server."
        )
        {
            Flags.Data,
            Flags.Json,
        };
        command.SetAction(
            async (parsed, cancel) =>
            {
                var findings = await FindAsync(parsed.DataFolder(), cancel);
                if (parsed.GetValue(Flags.Json))
                {
                    Terminal.Json(new { Ok = findings.Count == 0, Damage = findings });
                }
                else
                {
                    var lines = findings.Select(finding => finding.Detail).DefaultIfEmpty("No damage was found.");
                    Console.WriteLine(string.Join(Environment.NewLine, lines));
                }

                return findings.Count == 0 ? 0 : Damaged;
            }
        );
        return command;
    }

    private static async Task<List<Finding>> FindAsync(DataFolder folder, CancellationToken cancel)
    {
        // The databases come first, since a damaged one may not open.
        var findings = SqliteDamage.FindInDatabases(folder, cancel).ConvertAll(detail => new Finding("file", detail));
        try
        {
            await using var services = await Installation.OpenExistingAsync(folder, cancel);
            var reader = services.GetRequiredService<DamageReader>();
            findings.AddRange(await CheckStoreAsync(services.GetRequiredService<GuardedStore>(), folder, cancel));
            findings.AddRange((await reader.OpenLossesAsync(cancel)).Select(Finding.OfLoss));
            findings.AddRange((await reader.MissingSamplesAsync(cancel)).Select(Finding.OfMissing));
            findings.AddRange((await reader.BadCheckpointsAsync(cancel)).Select(Finding.OfCheckpoint));
            findings.AddRange(await CheckKeysAsync(services, cancel));
        }
        catch (Exception error)
            when (SqliteDamage.IsCauseOf(error) || (findings.Count > 0 && error is InputException or DbException))
        {
            findings.Add(new("file", $"The check could not be finished. {error.Message}"));
        }

        return findings;
    }

    private static async Task<Finding[]> CheckStoreAsync(
        GuardedStore store,
        DataFolder folder,
        CancellationToken cancel
    )
    {
        await store.ScrubAsync(TimeSpan.Zero, cancel);
        await store.Damage.ClearRestoredAsync(store, cancel);
        var detail = $"{folder.Telemetry} was damaged, and is now rebuilt from all that could be saved.";
        return store.Repairs > 0 ? [new("repaired", detail)] : [];
    }

    private static async Task<Finding[]> CheckKeysAsync(IServiceProvider services, CancellationToken cancel)
    {
        await using var db = await services
            .GetRequiredService<IDbContextFactory<MonitorDb>>()
            .CreateDbContextAsync(cancel);
        var count = await WebhookCipher.Of(db).CountUnreadableAsync(db, cancel);
        var detail = $"The key to {count} of the webhooks is missing. {WebhookCipher.Remedy}";
        return count > 0 ? [new("webhook-key", detail)] : [];
    }

    private sealed record Finding(string Kind, string Detail)
    {
        public string? Machine { get; init; }

        public string? Motion { get; init; }

        public DateTimeOffset? From { get; init; }

        public DateTimeOffset? To { get; init; }

        public long? Samples { get; init; }

        public static Finding OfLoss(StoredFault note)
        {
            const string remedy = "Send or import them again, restore a backup, or enter the use of that time.";
            return new("samples", $"{DamageLog.Describe(note)} are damaged and lost. {remedy}")
            {
                Machine = note.Machine,
                Motion = note.Motion,
                From = DateTimeOffset.FromUnixTimeMilliseconds(note.From),
                To = DateTimeOffset.FromUnixTimeMilliseconds(note.To),
                Samples = note.Samples > 0 ? note.Samples : null,
            };
        }

        public static Finding OfMissing((string Machine, string Detail) missing) =>
            new("missing", missing.Detail) { Machine = missing.Machine };

        public static Finding OfCheckpoint((string Machine, long Time) checkpoint)
        {
            var time = DateTimeOffset.FromUnixTimeMilliseconds(checkpoint.Time);
            var remedy = $"Run 'cranemonitor recompute {checkpoint.Machine}', or restore a backup.";
            return new("checkpoint", $"The checkpoint of {checkpoint.Machine} at {time:u} is damaged. {remedy}")
            {
                Machine = checkpoint.Machine,
                From = time,
            };
        }
    }
}
