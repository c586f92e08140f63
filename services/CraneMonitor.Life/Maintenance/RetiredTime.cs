namespace CraneMonitor.Life.Maintenance;

/// <summary>
/// A retirement is a standstill of the whole machine, so it stands among the records as one. Its id is negative, which
/// no maintenance record's is.
/// </summary>
internal static class RetiredTime
{
    // The end of a retirement that still lasts.
    private static readonly DateTimeOffset Never = new(2200, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static WorkDone Record(long retirement, long from, long? until)
    {
        var end = until is null ? Never : DateTimeOffset.FromUnixTimeMilliseconds(until.Value);
        return new(-retirement, "", from, new Standstill(DateTimeOffset.FromUnixTimeMilliseconds(from), end));
    }

    /// <summary>Null if the machine has never been retired.</summary>
    public static (long From, long To)? LatestRetirement(this ServiceHistory history) =>
        history.Records.LastOrDefault(IsRetirement)?.Work is Standstill time ? SpanOf(time) : null;

    /// <summary>Without the retirements, which say nothing about a motion's habits.</summary>
    public static TimeSpans ConfirmedStandstills(this ServiceHistory history, string motion)
    {
        var confirmed = history.About(motion).Where(record => !IsRetirement(record));
        return new(confirmed.Select(record => record.Work).OfType<Standstill>().Select(SpanOf));
    }

    private static bool IsRetirement(WorkDone record) => record.Id < 0;

    private static (long From, long To) SpanOf(Standstill time) =>
        (time.From.ToUnixTimeMilliseconds(), time.To.ToUnixTimeMilliseconds());
}
