using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Pass;
using CraneMonitor.Storage.Database;
using CraneMonitor.Storage.Machines;
using Microsoft.EntityFrameworkCore;

namespace CraneMonitor.Ledger.Reading;

/// <summary>Which machines are retired now. It is laid over the kept views, so that it shows at once.</summary>
internal sealed class RetiredMarks(Dictionary<string, MachineRetirement> retirements)
{
    // A stroke that was under way, or a gateway's clock that is a little ahead, is no work since the retirement.
    private const long ToleranceMs = 60_000;

    public static async Task<RetiredMarks> ReadAsync(IDbContextFactory<MonitorDb> databases, CancellationToken cancel)
    {
        await using var db = await databases.CreateDbContextAsync(cancel);
        return new(await db.Retired().AsNoTracking().ToDictionaryAsync(retirement => retirement.Machine, cancel));
    }

    public bool Has(string machine) => retirements.ContainsKey(machine);

    public MachineView LayOver(MachineView view)
    {
        if (!retirements.TryGetValue(view.Machine.Id, out var retirement))
        {
            return view;
        }

        var workedAt = view.Totals.Motions.Max(motion => (long?)LastWork(motion));
        var retired = new Retired(
            DateTimeOffset.FromUnixTimeMilliseconds(retirement.From),
            retirement.By,
            retirement.Reason,
            workedAt > retirement.From + ToleranceMs ? MotionAssessor.Instant(workedAt) : null
        );
        return view with { Life = view.Life with { Retired = retired } };
    }

    // Lifts are work also where no signal shows the motion running.
    private static long LastWork(MotionTotals motion) =>
        motion
            .Doubts.Where(span => span.Kind == DoubtKind.MovementMissing)
            .Select(span => span.To)
            .Append(motion.RanAt)
            .Max();
}
