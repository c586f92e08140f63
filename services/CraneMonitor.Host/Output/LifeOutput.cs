using CraneMonitor.Host.Api;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Life.Assessment;
using Spectre.Console;
using Status = CraneMonitor.Life.Assessment.Status;

namespace CraneMonitor.Host.Output;

/// <summary>The life document, for people or as JSON.</summary>
internal static class LifeOutput
{
    private static readonly Style DoubtStyle = new(Color.Yellow, decoration: Decoration.Bold);

    public static void Print(LifeDocument life, bool json)
    {
        if (json)
        {
            Terminal.Json(life);
        }
        else
        {
            PrintTables(life);
            PrintLeftBehind(life);
            PrintDoubts(life);
        }

        foreach (var (id, motion) in life.Motions)
        {
            foreach (var warning in json ? motion.Warnings : motion.WarningsBeside(motion.Doubts))
            {
                Console.Error.WriteLine($"{id}: {warning}");
            }
        }
    }

    public static void PrintFleet(IReadOnlyList<LifeDocument> fleet, bool json)
    {
        if (json)
        {
            Terminal.Json(new ItemList<LifeDocument>(fleet));
            return;
        }

        var table = Terminal.Table("Machine", "Status", "Most urgent part", ">Used", "Limit reached", "Data");
        foreach (
            var (life, part) in fleet
                .Select(life => (life, part: life.Components.Order(Urgency.MostFirst).First()))
                .OrderBy(row => row.part, Urgency.MostFirst)
        )
        {
            table.Row(
                life.Machine,
                Cell(life.Status),
                part.Id,
                part.IsWorstCase ? WorstCase.Both(part) : Wording.Percent(part.Consumed + part.Estimated),
                WorstCase.Due(part),
                ContractJson.NameOf(life.Components.Max(one => one.Freshness))
            );
        }

        Terminal.Out.Write(table);
        fleet.ToList().ForEach(PrintBan);
        fleet.ToList().ForEach(PrintRetirement);
        foreach (var life in fleet)
        {
            foreach (var (motion, doubt) in life.Doubts())
            {
                Terminal.Line($"In doubt, {life.Machine}/{motion}: {doubt.Title}", DoubtStyle);
            }

            foreach (var part in life.LeftBehind.Where(part => part.WasNotOk()))
            {
                Terminal.Line($"{life.Machine}: {part.Sentence()}", DoubtStyle);
            }
        }

        if (fleet.Any(life => life.Simulated))
        {
            Terminal.Line("Simulated data.");
        }
    }

    /// <summary>For a machine that is retired.</summary>
    public static string Retirement(LifeDocument life)
    {
        var retired = life.Retired!;
        var worked = retired.WorkedAt is { } at
            ? $" It has worked since, last at {at:u}, and no alert rule watches it."
            : "";
        return $"{life.Machine} is retired: {retired.Reason} ({retired.By}, {retired.Since:u}).{worked}";
    }

    private static void PrintRetirement(LifeDocument life)
    {
        if (life.Retired is not null)
        {
            Terminal.Line(Retirement(life), DoubtStyle);
        }
    }

    private static void PrintBan(LifeDocument life)
    {
        if (life.DoNotOperate is { } ban)
        {
            Terminal.Line(
                $"DO NOT OPERATE {life.Machine}: {ban.Reason} ({ban.By}, {ban.Since:u})",
                new Style(Color.Red, decoration: Decoration.Bold)
            );
        }
    }

    private static void PrintTables(LifeDocument life)
    {
        PrintBan(life);
        PrintRetirement(life);
        var name = life.Name == life.Machine ? life.Name : $"{life.Name} ({life.Machine})";
        Terminal.Line(
            $"{name}{(life.Simulated ? ", simulated" : "")}{(life.LastSample is { } last ? $", data up to {last:yyyy-MM-dd HH:mm:ss} UTC" : "")}",
            new Style(decoration: Decoration.Bold)
        );

        var motions = Terminal.Table("Motion", ">Lifts", ">Starts", ">Running h", ">Distance m", ">km", ">Observed");
        foreach (var (id, motion) in life.Motions)
        {
            motions.Row(
                id,
                motion.FullLoadH is null ? "" : $"{motion.Lifts:#,0}",
                $"{motion.Starts:#,0}",
                Wording.Number(motion.RunningH),
                $"{motion.DistanceM:#,0.0}",
                $"{motion.SpectrumFactor:0.000}",
                Wording.Percent(motion.ObservedShare)
            );
        }

        var parts = Terminal.Table("Component", ">Consumed", ">Estimated", "Status", "Limit reached");
        var sorted = life.Components.Order(Urgency.MostFirst).ToList();
        sorted.ForEach(part =>
            parts.Row(
                part.Id,
                part.IsWorstCase ? WorstCase.Known(part) : Wording.Percent(part.Consumed),
                part.IsWorstCase ? $"{WorstCase.UpTo(part)} in all" : Wording.Percent(part.Estimated),
                Cell(part.Status),
                WorstCase.Due(part)
            )
        );
        Terminal.Out.Write(motions);
        Terminal.Out.Write(parts);
        foreach (var reason in sorted.Where(part => part.Status != Status.Ok).GroupBy(life.BriefReason))
        {
            var others = reason.Count() > 1 ? $" and {reason.Count() - 1} more" : "";
            Terminal.Line($"{reason.First().Id}{others}: {reason.Key}");
        }
    }

    private static void PrintLeftBehind(LifeDocument life)
    {
        foreach (var part in life.LeftBehind)
        {
            Terminal.Line("");
            Terminal.Line(part.Sentence(), part.WasNotOk() ? DoubtStyle : Style.Plain);
            Terminal.Line($"  If it is still there under another id, give that one 'formerly: {part.Id}'.");
        }
    }

    private static void PrintDoubts(LifeDocument life)
    {
        foreach (var (motion, doubt) in life.Doubts())
        {
            var end = doubt.Lasts ? "the last sample" : $"{doubt.To:yyyy-MM-dd HH:mm:ss} UTC";
            Terminal.Line("");
            Terminal.Line($"In doubt, {motion}: {doubt.Title}", DoubtStyle);
            Terminal.Line($"  From {doubt.From:yyyy-MM-dd HH:mm:ss} UTC to {end}. {doubt.Finding}");
            Terminal.Line($"  Likely cause: {doubt.Cause}");
            Terminal.Line($"  What to check: {doubt.Check}");
        }
    }

    private static Text Cell(Status status) =>
        new(
            ContractJson.NameOf(status),
            new Style(
                status switch
                {
                    Status.Ok => Color.Green,
                    Status.Watch => Color.Yellow,
                    Status.ReplaceSoon => Color.DarkOrange,
                    Status.Overdue => Color.Red,
                    _ => Color.Default,
                }
            )
        );
}
