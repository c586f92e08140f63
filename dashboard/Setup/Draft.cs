using System.Globalization;
using System.Text.RegularExpressions;
using CraneMonitor.Life;
using CraneMonitor.Life.Assessment;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Machines;

namespace CraneMonitor.Dashboard.Setup;

/// <summary>A text that is not saved yet: either its machine and design check, or what is wrong and on which line.</summary>
public sealed partial record Draft(Machine? Machine, DesignReport? Report, string? Error = null, int? Line = null)
{
    internal const string FileName = "draft";

    public static Draft Of(string yaml)
    {
        try
        {
            var machine = MachineFile.Parse("draft", yaml, FileName);
            return new(machine, DesignCheck.Of(machine));
        }
        catch (InputException error)
        {
            var (problem, line) = Locate(error);
            return new(null, null, problem, line);
        }
    }

    /// <summary>Splits the error of a text that was parsed as <see cref="FileName"/>.</summary>
    internal static (string Problem, int? Line) Locate(InputException error)
    {
        var place = Place().Match(error.Message);
        return (
            error.Message[place.Length..],
            place.Success ? int.Parse(place.Groups[1].Value, CultureInfo.InvariantCulture) : null
        );
    }

    [GeneratedRegex($"^{FileName}:([0-9]+): ")]
    private static partial Regex Place();
}
