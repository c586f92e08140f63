using CraneMonitor.Ledger.Revisions;
using CraneMonitor.Life.Revisions;
using CraneMonitor.Reports.Periods;

namespace CraneMonitor.Reports.Pdf;

/// <summary>The modifications, the edits that need a reason, and what edits have left behind.</summary>
internal sealed class RevisionChapter(Pages pages, Period period, MachineUsage usage)
{
    private const int MostChanges = 30;

    public void Write()
    {
        pages.Heading("11. Modifications and edits of the machine file");
        if (usage.Revisions.Count == 0)
        {
            pages.Text(
                "No modification is on record, and no edit that lowered a figure or improved a status.",
                size: 8
            );
        }

        foreach (var note in usage.Revisions)
        {
            Write(note);
        }

        if (usage.Revisions.Count > 0)
        {
            pages.Note(
                "A correction applies to the whole past, and a modification from its date. They are listed whatever "
                    + "the period, and each change is of the figure at the time of saving."
            );
        }

        if (usage.LeftBehind.Count > 0)
        {
            pages.Caption("Parts that were left behind");
        }

        foreach (var part in usage.LeftBehind)
        {
            pages.Text(part.Sentence(), part.WasNotOk() ? Tone.Alarm : Tone.Plain, 8);
        }
    }

    private void Write(RevisionNote note)
    {
        var kind = note.EffectiveFrom is { } from ? $"a modification from {period.Clock(from)}" : "a correction";
        pages.Caption($"Revision {note.Revision}: {kind}");
        pages.Lead($"Saved on {period.Clock(note.SavedAt)} by {note.SavedBy}.");
        if (note.Withdrawn)
        {
            pages.Lead(RevisionText.Withdrawn);
        }

        if (note.ReasonText is { } reason)
        {
            pages.Text($"Reason: {reason}", note.Reason is null ? Tone.Alarm : Tone.Plain, 8);
        }

        if (note.EffectiveFrom is { } time)
        {
            var values = ModifiedValues.At(usage.Definition, time.ToUnixTimeMilliseconds());
            values.ForEach(line => pages.Text(line, size: 8));
        }

        if (note.Changes is not { Count: > 0 } changes)
        {
            pages.Note(note.Changes is null ? RevisionText.ChangesUnknown : RevisionText.NoChanges);
            return;
        }

        foreach (var change in changes.Take(MostChanges))
        {
            pages.Text(RevisionText.Of(change), change.NeedsReason ? Tone.Warning : Tone.Plain, 8);
        }

        if (changes.Count > MostChanges)
        {
            pages.Note($"{changes.Count - MostChanges} more are not shown. The workbook has them all.");
        }
    }
}
