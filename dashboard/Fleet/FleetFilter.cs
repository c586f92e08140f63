using System.Globalization;
using CraneMonitor.Dashboard.Formatting;
using CraneMonitor.Dashboard.Widgets;
using CraneMonitor.Ledger.Reading;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Dashboard.Fleet;

/// <summary>What a filter leaves of the fleet.</summary>
/// <param name="Counts">Parts of each status, whichever status is chosen.</param>
/// <param name="Silent">Machines without current data, likewise.</param>
/// <param name="Parts">Those that need attention, unless others are asked for.</param>
public sealed record FleetSelection(
    IReadOnlyDictionary<Status, int> Counts,
    int Silent,
    IReadOnlyList<PartRow> Parts,
    IReadOnlyList<MachineRow> Machines
)
{
    /// <summary>The machines whose signals are in doubt, whichever status is chosen. The gravest is first.</summary>
    internal IReadOnlyList<MachineRow> Doubted { get; init; } = [];

    public string Headline =>
        (Counts[Status.Overdue], Counts[Status.ReplaceSoon]) switch
        {
            (> 0 and var overdue, > 0 and var soon) => $"{Are(overdue)} overdue, {Formats.Count(soon)} to replace soon",
            (> 0 and var overdue, _) => $"{Are(overdue)} overdue",
            (_, > 0 and var soon) => $"{Formats.Count(soon, "part")} to replace soon",
            _ when Silent > 0 => $"{Formats.Count(Silent, "machine sends", "machines send")} no data",
            _ when Doubted.Count > 0 => $"The signals of {Formats.Count(Doubted.Count, "machine")} are in doubt",
            _ when Counts[Status.Unknown] > 0 =>
                $"The state of {Formats.Count(Counts[Status.Unknown], "part")} is unknown",
            _ when Counts[Status.Watch] > 0 => $"{Formats.Count(Counts[Status.Watch], "part")} to watch",
            _ when Counts[Status.Ok] > 0 => "No part needs attention",
            _ => "No part matches",
        };

    private static string Are(int parts) => Formats.Count(parts, "part is", "parts are");
}

/// <summary>The search and filters, as the address has them.</summary>
/// <param name="Status">A status, <see cref="Silent"/> or <see cref="InDoubt"/>.</param>
public sealed record FleetFilter(string? Search = null, string? Site = null, string? Hall = null, string? Status = null)
{
    public const string Silent = "silent";
    public const string InDoubt = "in-doubt";

    private const int MostWords = 10;

    public Status? ChosenStatus =>
        StatusLook.MostUrgentFirst.Cast<Status?>().FirstOrDefault(status => status!.Value.Slug() == Status);

    public bool IsSearching => !string.IsNullOrWhiteSpace(Search);

    public bool IsEmpty =>
        !IsSearching
        && string.IsNullOrEmpty(Site)
        && string.IsNullOrEmpty(Hall)
        && ChosenStatus is null
        && Status is not (Silent or InDoubt);

    /// <summary>Whether the machines in doubt are listed with the parts.</summary>
    internal bool ListsDoubts => ChosenStatus is null && Status != Silent;

    public FleetSelection Apply(FleetSnapshot fleet)
    {
        var words = (Search ?? "")
            .Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .Take(MostWords)
            .ToList();
        var wordsLeft = fleet
            .Machines.Select(row => row.Machine)
            .Where(IsInPlace)
            .ToDictionary(
                machine => machine,
                machine =>
                    words.FindAll(word =>
                        !Mentions(
                            word,
                            machine.Name,
                            machine.Id,
                            machine.Site,
                            machine.Hall,
                            machine.Maker,
                            machine.Model,
                            machine.SerialNumber
                        )
                    )
            );
        var found = fleet
            .Parts.Where(part =>
                wordsLeft
                    .GetValueOrDefault(part.Machine)
                    ?.TrueForAll(word =>
                        Mentions(word, part.Life.Name, part.Life.Id, part.Life.Kind, part.Component.PartNumber)
                    ) == true
            )
            .ToList();
        var silent = found.FindAll(part => part.Life.Freshness.IsSilent());
        var foundMachines = found.Select(part => part.Machine).ToHashSet();
        var doubted = fleet
            .Machines.Where(row => row.Doubts.Count > 0 && foundMachines.Contains(row.Machine))
            .OrderByDescending(row => MotionDoubts.Gravity(row.Doubts[0].Doubt))
            .ToList();
        var chosen = Status switch
        {
            Silent => silent,
            _ when ChosenStatus is { } status => found.FindAll(part => part.Life.Status == status),
            _ => null,
        };
        var machines =
            Status == InDoubt
                ? doubted.Select(row => row.Machine).ToHashSet()
                : (chosen ?? found).Select(part => part.Machine).ToHashSet();
        var listed = found.FindAll(part =>
            machines.Contains(part.Machine) && (IsSearching || part.Life.Status != Life.Assessment.Status.Ok)
        );
        return new(
            StatusLook.MostUrgentFirst.ToDictionary(
                each => each,
                each => found.Count(part => part.Life.Status == each)
            ),
            silent.DistinctBy(part => part.Machine).Count(),
            chosen ?? listed,
            [.. fleet.Machines.Where(row => machines.Contains(row.Machine))]
        )
        {
            Doubted = doubted,
        };
    }

    /// <summary>The address of a page with this filter.</summary>
    public string On(string path)
    {
        (string Name, string? Value)[] values = [("q", Search), ("site", Site), ("hall", Hall), ("status", Status)];
        var query = string.Join(
            '&',
            values
                .Where(pair => !string.IsNullOrWhiteSpace(pair.Value))
                .Select(pair => $"{pair.Name}={Uri.EscapeDataString(pair.Value!)}")
        );
        return query.Length == 0 ? path : $"{path}?{query}";
    }

    // Nobody types the accents into a search on a phone.
    private static bool Mentions(string word, params ReadOnlySpan<string?> texts)
    {
        foreach (var text in texts)
        {
            if (
                text is not null
                && CultureInfo.InvariantCulture.CompareInfo.IndexOf(
                    text,
                    word,
                    CompareOptions.IgnoreCase | CompareOptions.IgnoreNonSpace
                ) >= 0
            )
            {
                return true;
            }
        }

        return false;
    }

    private bool IsInPlace(Machine machine) =>
        (string.IsNullOrEmpty(Site) || machine.Site == Site) && (string.IsNullOrEmpty(Hall) || machine.Hall == Hall);
}
