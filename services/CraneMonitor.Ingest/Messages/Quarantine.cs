using System.Security.Cryptography;
using System.Text;
using CraneMonitor.Ingest.Clocks;
using CraneMonitor.Storage.Audit;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Telemetry;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Logging;

namespace CraneMonitor.Ingest.Messages;

/// <summary>A quarantined message without its payload, which can be large.</summary>
public sealed record QuarantineEntry(
    long Id,
    long ArrivedAt,
    string Topic,
    string Sender,
    string? Machine,
    QuarantineCause Cause,
    string Reason,
    int Bytes
);

public sealed record ReplayResult(int Stored, int StillQuarantined);

internal sealed record WaitingTopic(string Topic, string? Machine, QuarantineCause Cause);

/// <summary>The messages that could not be stored whole. Where a method takes a machine, null means every message.</summary>
public sealed partial class Quarantine
{
    private const int MostTopicsLogged = 1000;
    private const int BytesKeptOfTooLarge = 4096;
    private const int MostReplayedAtOnce = 10_000;

    // The machine is indexed, and PostgreSQL refuses a key of more than 2,704 bytes.
    private const int LongestMachine = 255;
    private const string Itself = "quarantine";

    private readonly IDbContextFactory<MonitorDb> _databases;
    private readonly MessageRecorder _recorder;
    private readonly IngestLimits _limits;
    private readonly TimeProvider _clock;
    private readonly ILogger _log;
    private readonly HashSet<(string, QuarantineCause)> _logged = [];

    internal Quarantine(
        IDbContextFactory<MonitorDb> databases,
        MessageRecorder recorder,
        IngestLimits limits,
        TimeProvider clock,
        ILogger<Quarantine> log
    ) => (_databases, _recorder, _limits, _clock, _log) = (databases, recorder, limits, clock, log);

    public async Task<int> CountAsync(string? machine = null, CancellationToken cancel = default)
    {
        await using var db = await _databases.CreateDbContextAsync(cancel);
        return await Of(db, machine).CountAsync(cancel);
    }

    /// <summary>Newest first. For the next page, pass the last id as <paramref name="beforeId"/>.</summary>
    public async Task<IReadOnlyList<QuarantineEntry>> ListAsync(
        string? machine = null,
        long beforeId = long.MaxValue,
        int take = 100,
        CancellationToken cancel = default
    )
    {
        await using var db = await _databases.CreateDbContextAsync(cancel);
        return await Of(db, machine)
            .Where(row => row.Id < beforeId)
            .OrderByDescending(row => row.Id)
            .Take(take)
            .Select(row => new QuarantineEntry(
                row.Id,
                row.ArrivedAt,
                row.Topic,
                row.Sender,
                row.Machine,
                row.Cause,
                row.Reason,
                row.Payload.Length
            ))
            .ToListAsync(cancel);
    }

    public async Task<byte[]?> PayloadAsync(long id, CancellationToken cancel = default)
    {
        await using var db = await _databases.CreateDbContextAsync(cancel);
        return await Of(db, null).Where(row => row.Id == id).Select(row => row.Payload).SingleOrDefaultAsync(cancel);
    }

    public async Task<QuarantineLoss> LossAsync(CancellationToken cancel = default)
    {
        await using var db = await _databases.CreateDbContextAsync(cancel);
        return await db.Set<QuarantineLoss>().AsNoTracking().SingleOrDefaultAsync(cancel) ?? new();
    }

    /// <summary>Deletes the messages, or the one with this id, and gives their number.</summary>
    public async Task<int> DiscardAsync(
        string who,
        string? machine = null,
        long? id = null,
        CancellationToken cancel = default
    )
    {
        await using var db = await _databases.CreateDbContextAsync(cancel);
        await using var transaction = await db.BeginExclusiveAsync(Itself, cancel);
        var count = await Of(db, machine).Where(row => id == null || row.Id == id).ExecuteDeleteAsync(cancel);
        db.Audit(
            _clock,
            who,
            "quarantine.discard",
            machine ?? "quarantine",
            id is null ? $"{count} discarded" : $"{count} discarded: message {id}"
        );
        await db.SaveChangesAsync(cancel);
        await transaction.CommitAsync(cancel);
        return count;
    }

    /// <summary>Reads the messages, or the one with this id, again as of their arrival. Those now stored leave; the others get their present reason.</summary>
    public Task<ReplayResult> ReplayAsync(
        string who,
        string? machine = null,
        long? id = null,
        CancellationToken cancel = default
    ) =>
        ReplayAsync(
            db => Of(db, machine).Where(row => id == null || row.Id == id),
            who,
            machine ?? "quarantine",
            cancel
        );

    /// <summary>The topics of messages that may mend with nobody's help.</summary>
    internal async Task<List<WaitingTopic>> WaitingTopicsAsync(CancellationToken cancel)
    {
        await using var db = await _databases.CreateDbContextAsync(cancel);
        return await Waiting(db)
            .Select(row => new
            {
                row.Topic,
                row.Machine,
                row.Cause,
            })
            .Distinct()
            .Select(row => new WaitingTopic(row.Topic, row.Machine, row.Cause))
            .ToListAsync(cancel);
    }

    internal Task ReplayWaitingAsync(WaitingTopic waiting, CancellationToken cancel) =>
        ReplayAsync(
            db => Of(db, waiting.Machine).Where(row => row.Topic == waiting.Topic && row.Cause == waiting.Cause),
            Itself,
            waiting.Machine ?? Itself,
            cancel
        );

    private async Task<ReplayResult> ReplayAsync(
        Func<MonitorDb, IQueryable<QuarantinedMessage>> choose,
        string who,
        string subject,
        CancellationToken cancel
    )
    {
        await using var db = await _databases.CreateDbContextAsync(cancel);
        var newest = await choose(db).MaxAsync(row => (long?)row.Id, cancel) ?? 0;
        var (stored, left) = (0, await choose(db).CountAsync(row => row.Cause == QuarantineCause.TooLarge, cancel));
        for (
            long after = 0;
            await ReadBatchAsync(
                choose(db).Where(row => row.Id > after && row.Id <= newest && row.Cause != QuarantineCause.TooLarge),
                cancel
            )
                is [.., var last] rows;
            after = last.Id
        )
        {
            var outcomes = await _recorder.ReplayAsync(
                [.. rows.Select(row => new Message(row.ArrivedAt, row.Topic, row.Sender, row.Payload))],
                cancel
            );
            var mended = rows.Where((_, i) => outcomes[i].Problem is null).Select(row => row.Id).ToList();
            await using var transaction = await db.BeginExclusiveAsync(Itself, cancel);
            await RenewFaultsAsync(db, rows, outcomes, cancel);
            await Of(db, null).Where(row => EF.Parameter(mended).Contains(row.Id)).ExecuteDeleteAsync(cancel);
            foreach (var (old, outcome) in rows.Zip(outcomes))
            {
                if (outcome.Problem is { } problem && problem.Reason != old.Reason)
                {
                    await Of(db, null)
                        .Where(row => row.Id == old.Id)
                        .ExecuteUpdateAsync(
                            set =>
                                set.SetProperty(row => row.Cause, problem.Cause)
                                    .SetProperty(row => row.Reason, problem.Reason),
                            cancel
                        );
                }
            }

            if (mended.Count > 0 || who != Itself)
            {
                db.Audit(
                    _clock,
                    who,
                    "quarantine.replay",
                    subject,
                    $"{mended.Count} stored, {rows.Count - mended.Count} still in quarantine"
                );
                await db.SaveChangesAsync(cancel);
            }

            await transaction.CommitAsync(cancel);
            (stored, left) = (stored + mended.Count, left + rows.Count - mended.Count);
        }

        return new ReplayResult(stored, left);
    }

    // What a message has added to the arrival faults is exchanged for what it adds now: nothing, once mended.
    private async Task RenewFaultsAsync(
        MonitorDb db,
        List<QuarantinedMessage> rows,
        Decoded[] outcomes,
        CancellationToken cancel
    )
    {
        // Another replay may have come first, so what they have added is read again under the lock.
        var ids = rows.ConvertAll(row => row.Id);
        var noted = await Of(db, null)
            .Where(row => EF.Parameter(ids).Contains(row.Id))
            .Select(row => new { row.Id, row.Faults })
            .ToDictionaryAsync(row => row.Id, row => row.Faults, cancel);
        List<FaultNote> added = [];
        List<FaultNote> withdrawn = [];
        foreach (var (id, outcome) in ids.Zip(outcomes))
        {
            var faults = FaultNote.Write(outcome.Faults);
            if (noted.TryGetValue(id, out var before) && before != faults)
            {
                added.AddRange(outcome.Faults);
                withdrawn.AddRange(FaultNote.Read(before));
                await Of(db, null)
                    .Where(row => row.Id == id)
                    .ExecuteUpdateAsync(set => set.SetProperty(row => row.Faults, faults), cancel);
            }
        }

        var log = new FaultLog(db, _clock);
        await log.AddAsync(added, cancel);
        await log.WithdrawAsync(withdrawn, cancel);
    }

    /// <summary>Adds those that have a problem and are not here yet, and with them their arrival faults.</summary>
    internal async Task AddAsync(IEnumerable<Decoded> outcomes, CancellationToken cancel)
    {
        var rows = outcomes
            .Where(outcome => outcome.Problem is not null)
            .Select(ToRow)
            .DistinctBy(row => row.Fingerprint)
            .ToList();
        if (rows.Count == 0)
        {
            return;
        }

        await using var db = await _databases.CreateDbContextAsync(cancel);
        var fingerprints = rows.ConvertAll(row => row.Fingerprint);
        await using var transaction = await db.BeginExclusiveAsync(Itself, cancel);
        var present = await Of(db, null)
            .Select(row => row.Fingerprint)
            .Where(each => EF.Parameter(fingerprints).Contains(each))
            .ToHashSetAsync(cancel);
        var added = rows.FindAll(row => !present.Contains(row.Fingerprint));
        db.AddRange(added);
        await db.SaveChangesAsync(cancel);
        db.ChangeTracker.Clear();
        await new FaultLog(db, _clock).AddAsync(added.SelectMany(row => FaultNote.Read(row.Faults)), cancel);
        var dropped = await QuarantineTrimmer.TrimAsync(db, _limits, _clock, cancel);
        await transaction.CommitAsync(cancel);
        lock (_logged)
        {
            foreach (
                var row in rows.Where(row => _logged.Count < MostTopicsLogged && _logged.Add((row.Topic, row.Cause)))
            )
            {
                LogQuarantined(_log, Payloads.Problem.Quote(row.Topic), row.Reason);
            }
        }

        if (dropped > 0)
        {
            LogDropped(_log, dropped);
        }
    }

    private static IQueryable<QuarantinedMessage> Waiting(MonitorDb db) =>
        Of(db, null)
            .Where(row =>
                row.Cause == QuarantineCause.UnknownMachine
                || row.Cause == QuarantineCause.UnknownMotion
                || row.Cause == QuarantineCause.Failed
            );

    private static IQueryable<QuarantinedMessage> Of(MonitorDb db, string? machine) =>
        machine is null
            ? db.Set<QuarantinedMessage>()
            : db.Set<QuarantinedMessage>().Where(row => row.Machine == machine);

    private static async Task<List<QuarantinedMessage>> ReadBatchAsync(
        IQueryable<QuarantinedMessage> rows,
        CancellationToken cancel
    )
    {
        // Sizes first, because PostgreSQL sends every row of a query, also to a reader that stops.
        var sizes = await rows.OrderBy(row => row.Id)
            .Select(row => new { row.Id, Bytes = row.Payload.Length })
            .Take(MostReplayedAtOnce)
            .ToListAsync(cancel);
        long bytes = 0;
        var last = sizes
            .TakeWhile((row, count) => !Message.IsFullBatch(count, (bytes += row.Bytes) - row.Bytes))
            .LastOrDefault()
            ?.Id
            ?? 0;
        return await rows.AsNoTracking().Where(row => row.Id <= last).OrderBy(row => row.Id).ToListAsync(cancel);
    }

    private static QuarantinedMessage ToRow(Decoded outcome)
    {
        var (arrivedAt, topic, sender, payload) = outcome.Message;
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{arrivedAt} {topic.Length} {topic}")));
        hash.AppendData(payload);
        return new QuarantinedMessage
        {
            Fingerprint = Convert.ToHexStringLower(hash.GetHashAndReset()),
            ArrivedAt = arrivedAt,
            Topic = topic,
            Sender = sender,
            Payload = outcome.Problem!.Cause == QuarantineCause.TooLarge ? payload[..BytesKeptOfTooLarge] : payload,
            Machine = outcome.Machine?[..Math.Min(outcome.Machine.Length, LongestMachine)],
            Cause = outcome.Problem.Cause,
            Reason = outcome.Problem.Reason,
            Faults = FaultNote.Write(outcome.Faults),
        };
    }

    [LoggerMessage(
        LogLevel.Warning,
        "A message on {Topic} is in quarantine, and more like it will not be logged. {Reason}"
    )]
    private static partial void LogQuarantined(ILogger log, string topic, string reason);

    [LoggerMessage(
        LogLevel.Error,
        "The quarantine is full, and has dropped {Count} messages. Mend their cause, or raise Limits:QuarantineMessages and Limits:QuarantineMiB."
    )]
    private static partial void LogDropped(ILogger log, int count);
}
