using CraneMonitor.Life;
using CraneMonitor.Life.Components;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Storage.Machines;

namespace CraneMonitor.Ledger.Revisions;

/// <summary>The values in which a rope or a bearing that is fitted differs from the one that came out.</summary>
/// <param name="Values">As <see cref="PartType.With"/> takes them.</param>
/// <param name="BasedOn">The revision whose values the person has seen.</param>
internal sealed record TypeChange(IReadOnlyDictionary<string, string?> Values, int BasedOn, string? Reason = null)
{
    /// <summary>The revision that modifies the machine at the time of the replacement, and in nothing else.</summary>
    /// <exception cref="InputException">The values are wrong, or do not suit that place or that time.</exception>
    public RevisionDraft Draft(CatalogEntry entry, string subject, long at, string author)
    {
        var machine = entry.Machine;
        if (entry.Revision.Number != BasedOn)
        {
            throw new InputException("The machine file has changed meanwhile. Close this form, and open it again.");
        }

        if (machine.FindComponent(subject) is not { } part || PartType.FieldsOf(part).Count == 0)
        {
            throw new InputException("Only a rope or a bearing can be replaced by another type here.");
        }

        if (Values.Keys.All(name => name == PartType.PartNumber))
        {
            throw new InputException("No value differs from the old type's. Change one, or choose the same type.");
        }

        if (PartType.HasChangedSince(machine, part, at))
        {
            throw new InputException(
                "Its type has been changed again since that time. Undo that replacement, and record the two in order."
            );
        }

        var yaml = new PartType(machine, part, entry.Revision.Yaml).With(Values);
        Check(machine.Id, yaml);
        return new(machine.Id, yaml, author, RevisionSource.Editor)
        {
            BasedOn = BasedOn,
            Terms = new(at, string.IsNullOrWhiteSpace(Reason) ? UsualReason(part) : Reason),
        };
    }

    public static string UsualReason(Component part) => $"The {part.Kind} {part.Id} was replaced by another type.";

    // The person has seen no file, so a line of it would only puzzle.
    private static void Check(string id, string yaml)
    {
        try
        {
            MachineFile.Parse(id, yaml, id);
        }
        catch (InputException error)
        {
            throw new InputException(error.Message.Split(": ", 2)[^1], error);
        }
    }
}
