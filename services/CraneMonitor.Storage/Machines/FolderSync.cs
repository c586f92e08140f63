using System.Collections.Concurrent;
using CraneMonitor.Life;
using CraneMonitor.Life.MachineFiles;
using CraneMonitor.Storage.Database;

namespace CraneMonitor.Storage.Machines;

/// <summary>
/// Decides which machine files become revisions, by what this process has seen of them. A file that it finds with an
/// earlier revision's text is an old copy. One that changes to such a text while it watches is a person's decision.
/// </summary>
internal sealed class FolderSync(TimeProvider clock)
{
    private readonly ConcurrentDictionary<string, SeenFile> _seen = [];
    private volatile IReadOnlyList<string> _present = [];

    /// <summary>For people: the files that hold the text of a superseded revision, and how to go back to it.</summary>
    public List<string> OldCopies(Func<string, CatalogEntry?> find)
    {
        List<string> copies = [];
        foreach (var id in _present)
        {
            if (
                _seen.GetValueOrDefault(id) is { Revision: { } number } file
                && find(id)?.Revision is { } inForce
                && inForce.Number > number
                && Plain(inForce.Yaml) != file.Text
            )
            {
                copies.Add(
                    $"{file.Path} is an old copy: it has the text of revision {number}, and revision {inForce.Number} "
                        + "stays in force. Bring the file up to date. To go back on purpose, save the old text in "
                        + "the editor, or add a comment to the file."
                );
            }
        }

        return copies;
    }

    /// <returns>The errors of the wrong files.</returns>
    public async Task<List<InputException>> RunAsync(
        MonitorDb db,
        string folder,
        TimeZoneInfo zone,
        CancellationToken cancel
    )
    {
        List<InputException> errors = [];
        var files = MachineFolder.Read(folder, errors);
        foreach (var (id, path, yaml) in files)
        {
            var text = Plain(yaml);
            var before = _seen.GetValueOrDefault(id);
            if (before is { Revision: not null } && before.Text == text)
            {
                continue;
            }

            try
            {
                var draft = new RevisionDraft(id, yaml, Path.GetFileName(path), RevisionSource.File);
                var number = await TakeAsync(db, draft, path, wasEdited: before is not null, zone, cancel);
                _seen[id] = new(path, text, number);
            }
            catch (InputException error)
            {
                _seen[id] = new(path, text, Revision: null);
                errors.Add(error);
            }
        }

        _present = files.ConvertAll(file => file.Id);
        return errors;
    }

    // Checkouts and file transfers change these, and nobody means anything by it.
    private static string Plain(string yaml) => yaml.TrimStart('\uFEFF').ReplaceLineEndings("\n").TrimEnd('\n');

    /// <returns>The last revision that has the file's text.</returns>
    private async Task<int> TakeAsync(
        MonitorDb db,
        RevisionDraft draft,
        string path,
        bool wasEdited,
        TimeZoneInfo zone,
        CancellationToken cancel
    )
    {
        var text = Plain(draft.Yaml);
        while (true)
        {
            var revisions = await db.RevisionsAsync(draft.Machine, cancel);
            var same = revisions.FindAll(revision => Plain(revision.Yaml) == text);
            var lastFile = revisions.FindLast(revision => revision.Source == RevisionSource.File);

            // A file that says what it said when it was last taken never undoes an edit made in the product.
            var isTaken = lastFile is not null && same.Contains(lastFile);
            var isOldCopy = !wasEdited && same.Count > 0 && same[^1] != revisions[^1];
            if (isTaken || isOldCopy)
            {
                return same[^1].Number;
            }

            MachineFile.Parse(draft.Machine, draft.Yaml, path);
            try
            {
                var last = revisions.LastOrDefault()?.Number ?? 0;
                await new RevisionWriter(db, zone, clock).AddAsync(draft with { BasedOn = last }, cancel);
                return last + 1;
            }
            catch (StaleRevisionException)
            {
                // Another process has saved meanwhile, so the file is held against that too.
            }
            catch (InputException error)
            {
                throw new InputException($"{path}: {error.Message}", error);
            }
        }
    }

    /// <param name="Revision">Null if the file is wrong.</param>
    private sealed record SeenFile(string Path, string Text, int? Revision);
}
