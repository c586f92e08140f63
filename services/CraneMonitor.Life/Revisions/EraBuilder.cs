using CraneMonitor.Life.MachineFiles;

namespace CraneMonitor.Life.Revisions;

/// <summary>Works out, edit by edit, what a machine was at each time.</summary>
internal sealed class EraBuilder(string id, Node first, Identities ids)
{
    private readonly FileMerge _merge = new(ids);

    // Oldest first. The last one is always the latest file as it was saved.
    private readonly List<(long From, Node File)> _eras = [(long.MinValue, first)];

    /// <summary>Those before the latest.</summary>
    public List<Era> Earlier()
    {
        List<Era> earlier = [];
        for (var index = 0; index < _eras.Count - 1; index++)
        {
            var (until, next) = _eras[index + 1];
            if (!FileMerge.AreSame(_eras[index].File, next))
            {
                earlier.Add(new Era(MachineFile.Read(id, _eras[index].File, id), until));
            }
        }

        return earlier;
    }

    /// <param name="from">When the machine was modified. Null for a correction, which applies at all times.</param>
    public void Add(Node file, long? from)
    {
        var start = from ?? long.MinValue;
        var before = _eras[^1].File;
        var split = _eras.FindLastIndex(era => era.From <= start);
        if (_eras[split].From < start)
        {
            _eras.Insert(split + 1, (start, _eras[split].File));
        }

        for (var index = 0; index < _eras.Count - 1; index++)
        {
            var (eraFrom, earlier) = _eras[index];
            var edited = eraFrom >= start ? _merge.Apply(earlier, before, file) : earlier;
            Node[] choices = [_merge.AddMotions(edited, file), edited, _merge.AddMotions(earlier, file)];
            _eras[index] = (
                eraFrom,
                Array.Find(choices, choice => FileMerge.AreSame(choice, earlier) || IsValid(choice)) ?? earlier
            );
        }

        _eras[^1] = (_eras[^1].From, file);
    }

    /// <summary>
    /// Call it before an edit that puts a part back. The part then stands as it last did through the time in between,
    /// because it is the same part, and nobody has said that it rested.
    /// </summary>
    /// <param name="older">The last file that had the part.</param>
    public void PutBack(Node file, Node older)
    {
        var restored = _merge.PutBack(_eras[^1].File, file, older);
        if (IsValid(restored))
        {
            Add(restored, from: null);
        }
    }

    // An edit may not suit the earlier machine, as when it names a drum that was not there yet.
    private bool IsValid(Node file)
    {
        try
        {
            MachineFile.Read(id, file, id);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }
}
